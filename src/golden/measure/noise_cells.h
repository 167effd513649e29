/* Sums over the difference of a pair, in square cells of any size, for the statistics of noise.c. */
#ifndef GOLDEN_MEASURE_NOISE_CELLS_H
#define GOLDEN_MEASURE_NOISE_CELLS_H

#include "golden/measure/pair.h"

/* Noise mostly moves the three colours together, so a tint stands out in their differences. */
typedef enum {
    SIGNAL_BRIGHTNESS,
    SIGNAL_RED_GREEN,
    SIGNAL_BLUE_GREEN,
    SIGNAL_ALPHA
} NoiseSignal;

/* Sums over the pixels that are not ignored. The difference is actual less expected, in linear light. */
typedef struct {
    float pixels;
    float difference;
    float difference_squared;
    float step; /* the light between two 8-bit values */

    /* The height of lone pixels near white, which have lost light and colour: the actual picture's less the
     * expected one's. */
    float spikes;

    /* The variance that neighbouring pixels show. It follows noise, and hardly a change that is smooth. */
    float roughness; /* of the difference */
    float imbalance; /* the actual picture's roughness less the expected one's */

    /* Over pairs of neighbours, of their differences compressed by a square root to tame fireflies. */
    float products;
    float products_squared;
    float squares; /* the mean square of the two */
} NoiseCell;

typedef struct {
    NoiseCell *cells;
    int columns;
    int rows;
    int cell_side; /* pixels */
} NoiseGrid;

/* Makes a cell of each pixel. `cells` has room for that many. False when memory runs out. */
bool noise_grid_fill(NoiseGrid *grid, NoiseCell *cells, const ImagePair *pair, NoiseSignal signal);

/* Joins the cells four by four. */
void noise_grid_coarsen(NoiseGrid *grid);

/* A cell with those up to `reach` cells away, as far as the grid has them. */
NoiseCell noise_grid_sum(const NoiseGrid *grid, int column, int row, int reach);

#endif
