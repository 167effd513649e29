/* A swirling field without divergence, which stirs particles and never gathers them. */
#ifndef MATH_CURL_NOISE_H
#define MATH_CURL_NOISE_H

#include <stdint.h>

#include "math/vector_double.h"

/* Its largest eddies have a size of about 1 and change in a phase of about 1, and the root mean square of
 * their length is about 1. Each further octave adds eddies of half the size and strength. */
DVec3 curl_noise(uint64_t seed, DVec3 point, double phase, int octaves);

#endif
