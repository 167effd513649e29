/* One pass of the denoiser: first-order regression with non-local weights (Bitterli et al. 2016).
 *
 * Around each pixel, the light is fitted as a linear function of position, normal and albedo, so that
 * whatever those explain stays sharp. A neighbour counts less the more it differs beyond what noise accounts
 * for. Each fit then predicts all of its neighbours, and a pixel becomes the mean of the predictions
 * for it. */
#ifndef RENDER_REGRESSION_H
#define RENDER_REGRESSION_H

#include "math/dispatch.h"
#include "render/planes.h"

enum {
    FIT_RADIUS = 2, /* in steps */
    FIT_TAPS = (2 * FIT_RADIUS + 1) * (2 * FIT_RADIUS + 1),
    FIT_GUIDES = 6,             /* the normal, then the albedo */
    FIT_TERMS = 3 + FIT_GUIDES, /* a constant, x and y come first */
    MOST_LIGHT_CHANNELS = 4,    /* red, green, blue and, if there is alpha, what is clear */
    MOST_FIT_PLANES = 2 * MOST_LIGHT_CHANNELS,
    FIT_BAND_ROWS = 32,
    FIT_SCRATCH_ROWS = FIT_TAPS + FIT_TERMS * MOST_FIT_PLANES
};

/* The channels of the light, and after them those of its twin: an image of noise alone, as strong as the
 * light's, which goes through every filter with it and so shows how much noise is left. */
typedef struct {
    float *planes[MOST_FIT_PLANES];
} Estimate;

/* What is known of each pixel without noise, or nearly. */
typedef struct {
    float *guides[FIT_GUIDES];
    float *nearness;       /* 1 / depth, which is linear across a flat surface */
    float *nearness_slope; /* its change from one pixel to the next on the pixel's own surface */
} Surfaces;

typedef struct {
    int step;       /* pixels between neighbours */
    int patch_taps; /* 9 compares 3 x 3 patches of light; 1 compares single pixels */

    /* A neighbour's weight is e to the minus the sum of these, each times a squared difference. */
    float light_cost;
    float normal_cost;
    float albedo_cost;
    float depth_cost;
    float distance_cost;
    float light_allowance; /* the difference in light, in variances, that costs nothing */
    float own_weight;      /* below 1, so that a stray bright pixel is not its own best witness */

    /* Ridge terms: how strongly noise holds each slope back towards zero. */
    float position_ridge;
    float normal_ridge;
    float albedo_ridge;
} FitTuning;

typedef struct {
    const Planes *planes;
    const Surfaces *surfaces;
    const FitTuning *tuning;
    int channels;
    const Estimate *from;
    const float *variance; /* of `from` */
    const Estimate *to;    /* zeroed */
    float *weight_sums;    /* any plane */
} Fit;

/* Fills up to FIT_BAND_ROWS rows of `to`, a step apart, from `first_row` down. `scratch` has FIT_SCRATCH_ROWS
 * rows of the planes' stride. */
DECLARE_KERNEL(void, fit_band, (const Fit *fit, int first_row, float *scratch));

#endif
