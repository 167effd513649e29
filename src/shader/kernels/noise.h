/* Fractal noise, for the nodes that are made of it. */
#ifndef SHADER_KERNELS_NOISE_H
#define SHADER_KERNELS_NOISE_H

#include "shader/kernels/hashing.h"

/* From 0 to 1: layers of Perlin noise in three dimensions, each twice as fine as the last. */
#define noise_fbm KERNEL(noise_fbm)
Float noise_fbm(Float3 point, Float detail, Float roughness, Mask active);

#endif
