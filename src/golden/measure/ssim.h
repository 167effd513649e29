/* Structural similarity (Wang, Bovik, Sheikh and Simoncelli 2004), with the paper's window and constants. */
#ifndef GOLDEN_MEASURE_SSIM_H
#define GOLDEN_MEASURE_SSIM_H

#include "golden/measure/tile.h"

enum {
    SSIM_RADIUS = 5
};

/* Local means of the two sides, of their squares and of their product. */
typedef struct {
    TileOutput expected, actual;
    TileOutput expected_squared, actual_squared, product;
} SsimWork;

/* SSIM at each pixel of the tile, as the mean over red, green, blue and, if the pair has it, alpha. */
void ssim_of_tile(MeasureTile *tile, const ImagePair *pair, SsimWork *work, TileOutput *ssim);

#endif
