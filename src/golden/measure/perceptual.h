/* Mean SSIM and FLIP of a pair. */
#ifndef GOLDEN_MEASURE_PERCEPTUAL_H
#define GOLDEN_MEASURE_PERCEPTUAL_H

#include "base/pool.h"
#include "golden/measure/pair.h"

/* The means leave out ignored pixels. As in its paper, SSIM also leaves out the border where its window does
 * not fit, unless nothing else is left. */
bool perceptual_measure(const ImagePair *pair, Pool *pool, double *ssim, double *flip, tw_error *error);

#endif
