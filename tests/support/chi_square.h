/* Pearson's chi-square test of sampled directions against the density that they claim. */
#ifndef SUPPORT_CHI_SQUARE_H
#define SUPPORT_CHI_SQUARE_H

/* Tests call the kernels of the instruction set that every processor has. */
#define LANE_ISA base

#include "math/lanes_vector.h"

/* Directions from three random numbers each; zero for a sample that is lost. */
typedef Float3 DirectionSampler(const void *context, Float2 numbers, Float third);
typedef Float DirectionDensity(const void *context, Float3 direction);

/* How many standard deviations the statistic lies above its mean: below 4 for a sampler that is right. */
double chi_square_excess(DirectionSampler *sample, DirectionDensity *density, const void *context);

/* A packet of independent random numbers. */
Float random_lanes(uint64_t key, uint64_t packet);

#endif
