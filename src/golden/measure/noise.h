/* Tells a real change from Monte Carlo noise, given only the two pictures. */
#ifndef GOLDEN_MEASURE_NOISE_H
#define GOLDEN_MEASURE_NOISE_H

#include "golden/measure/pair.h"

/* Finds by how many standard deviations the most suspect window departs from "only the noise differs". Sets
 * `changed`, which starts all false, at the pixels of the smallest windows that depart by over `limit`. */
bool noise_measure(const ImagePair *pair, double limit, double *sigmas, bool *changed, tw_error *error);

#endif
