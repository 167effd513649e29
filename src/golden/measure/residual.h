/* The difference of a pair in display values, and what it shows of the noise that a denoiser left. */
#ifndef GOLDEN_MEASURE_RESIDUAL_H
#define GOLDEN_MEASURE_RESIDUAL_H

#include "golden/measure/pair.h"

enum {
    RESIDUAL_SIGNALS = 4 /* brightness, red less green, blue less green, and alpha */
};

/* In steps of 8 bits. */
typedef struct {
    float mean[RESIDUAL_SIGNALS];       /* of the two pictures */
    float difference[RESIDUAL_SIGNALS]; /* actual less expected */
} ResidualPixel;

typedef struct {
    const ImagePair *pair;
    ResidualPixel *pixels;

    /* The mean deviation that neighbouring differences show, over the tiles that have a difference or any
     * detail. So an even sky does not lower it, and a change among equal pixels hardly raises it. */
    float roughness;

    /* Between neighbouring differences, in the median tile of those that differ; 0 for independent noise. */
    float correlation;

    /* Most tiles with detail are mostly equal, so the two pictures had the same samples. */
    bool shares_samples;
} Residual;

/* False when memory runs out. Otherwise free `pixels`. */
bool residual_measure(Residual *residual, const ImagePair *pair);

/* Past an edge of the picture, the edge repeats. */
const ResidualPixel *residual_at(const Residual *residual, int x, int y);

#endif
