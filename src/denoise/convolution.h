/* One layer of the denoiser's network. */
#ifndef DENOISE_CONVOLUTION_H
#define DENOISE_CONVOLUTION_H

#include <stddef.h>

#include "math/dispatch.h"

/* Winograd's filter F(4×4, 3×3) makes a patch of 16 outputs with 36 products, where the plain sums take 144
 * (Lavin and Gray 2016). */
enum {
    PATCH_SIDE = 4,
    PATCH_INPUT_SIDE = PATCH_SIDE + 2,
    PATCH_PRODUCTS = PATCH_INPUT_SIDE * PATCH_INPUT_SIDE,
    MOST_PATCH_CHANNELS = 64,
    MOST_RUN = 8, /* pixels or patches that are multiplied together */
    CONVOLUTION_SCRATCH = 2 * PATCH_PRODUCTS * MOST_RUN * MOST_PATCH_CHANNELS
};

typedef struct {
    int side; /* 1 or 3; or PATCH_INPUT_SIDE, for a layer that works in patches */
    int inputs;
    int outputs;          /* a multiple of MOST_LANES, as the inputs of patches are too */
    const float *weights; /* by row, column, input and output, and then a bias for each output */
} Convolution;

typedef enum {
    ACTIVATION_NONE,
    ACTIVATION_RECTIFY, /* what is negative becomes 0 */
    ACTIVATION_REFINE,  /* the input is added first */
    ACTIVATION_WEIGH    /* 2 to the power of the output, within MOST_LOGIT of 0 */
} Activation;

#define MOST_LOGIT 24.0f

/* Part of a row of pixels, or of a row of patches. Each pixel has its channels side by side. Up to
 * GRID_OVERRUN more are read than are written. */
typedef struct {
    const float *from[PATCH_INPUT_SIDE]; /* as many rows as the layer's side */
    float *to[PATCH_SIDE];               /* one row, or those of the patches; NULL below the picture */
    int width;
    Activation activation; /* patches take only RECTIFY and REFINE */
    float *scratch;        /* CONVOLUTION_SCRATCH floats, for patches */
} ConvolutionRows;

DECLARE_KERNEL(void, convolve, (const Convolution *layer, const ConvolutionRows *rows));

/* Floats in the weights of a layer. */
static inline size_t convolution_size(int side, int inputs, int outputs)
{
    return (size_t)(side * side * inputs + 1) * (size_t)outputs;
}

/* The layer that does in patches what one with a side of 3 does. Its weights are written to `room`. */
Convolution convolution_for_patches(const Convolution *layer, float *room);

#endif
