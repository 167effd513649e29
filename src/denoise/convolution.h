/* One layer of the denoiser's network. */
#ifndef DENOISE_CONVOLUTION_H
#define DENOISE_CONVOLUTION_H

#include <stddef.h>

#include "math/dispatch.h"

typedef struct {
    int side; /* 1 or 3 */
    int inputs;
    int outputs;          /* a multiple of MOST_LANES */
    const float *weights; /* by row, column, input and output, and then a bias for each output */
} Convolution;

typedef enum {
    ACTIVATION_NONE,
    ACTIVATION_RECTIFY, /* what is negative becomes 0 */
    ACTIVATION_REFINE,  /* the input is added first */
    ACTIVATION_WEIGH    /* 2 to the power of the output, within MOST_LOGIT of 0 */
} Activation;

#define MOST_LOGIT 24.0f

/* A row of pixels, each with its channels side by side. Up to GRID_OVERRUN more are read than are written. */
typedef struct {
    const float *from;
    ptrdiff_t stride; /* to the next row of `from`, for a side of 3 */
    float *to;
    int width;
    Activation activation;
} ConvolutionRow;

DECLARE_KERNEL(void, convolve_row, (const Convolution *layer, ConvolutionRow row));

#endif
