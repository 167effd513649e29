/* Tells a real change from what a denoiser leaves, given only the two pictures. */
#ifndef GOLDEN_MEASURE_DENOISED_H
#define GOLDEN_MEASURE_DENOISED_H

#include "golden/measure/noise_search.h"
#include "golden/measure/residual.h"

/* Whether the pair differs as two denoised pictures do. */
bool denoised_is_likely(const Residual *residual);

/* Adds every window to the search. False when memory runs out. */
bool denoised_search(NoiseSearch *search, const Residual *residual);

#endif
