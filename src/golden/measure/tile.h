/* A square of a pair with a margin around it, and separable filters on it. Working tile by tile keeps the
 * perceptual metrics in cache, bounds their memory, and lets them skip what is equal. */
#ifndef GOLDEN_MEASURE_TILE_H
#define GOLDEN_MEASURE_TILE_H

#include "golden/measure/pair.h"

enum {
    TILE_MARGIN = 10, /* the radius of the widest filter */
    TILE_SIDE = 108,
    TILE_SPAN = TILE_SIDE + 2 * TILE_MARGIN,
    TILE_TAPS = 2 * TILE_MARGIN + 1
};

/* Values with their margin, and filtered values, which have none. Both are indexed [row][column]. */
typedef struct {
    float at[TILE_SPAN][TILE_SPAN];
} TileInput;

typedef struct {
    float at[TILE_SIDE][TILE_SIDE];
} TileOutput;

/* weights[TILE_MARGIN] is the centre. */
typedef struct {
    int radius;
    float weights[TILE_TAPS];
} TileKernel;

typedef struct {
    int x, y;                                       /* of its top left pixel, margin aside */
    int width, height;                              /* of what lies inside the picture */
    Vec4 display[SIDE_COUNT][TILE_SPAN][TILE_SPAN]; /* past its edge, the picture repeats its last pixel */
    TileInput input;                                /* what tile_filter() reads */
    float half_filtered[TILE_SPAN][TILE_SIDE];
} MeasureTile;

size_t tile_count(const ImagePair *pair);

/* Reads tile number `index`. False if the two sides look the same throughout, margin included. */
bool tile_load(MeasureTile *tile, const ImagePair *pair, size_t index);

/* The picture's pixel at a row and column of the tile's output. */
size_t tile_pixel(const MeasureTile *tile, const ImagePair *pair, int row, int column);

/* Weights that sum to 1. `sum`, if not NULL, gets what they summed to with a peak of 1. */
TileKernel tile_gaussian(double sigma, int radius, double *sum);

void tile_filter(MeasureTile *tile, const TileKernel *across, const TileKernel *down, TileOutput *output);

#endif
