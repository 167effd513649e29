/* Pictures of many floats a pixel, with a margin of zeros, so that a filter needs no test for their edges. */
#ifndef DENOISE_GRID_H
#define DENOISE_GRID_H

#include <stddef.h>

#include "base/pool.h"

enum {
    GRID_MARGIN = 2,
    GRID_OVERRUN = 16 /* pixels that may be read past the end of any row */
};

typedef struct {
    int width;
    int height;
    int channels;
    float *memory;
} Grid;

/* All zero. Release it with free(memory). */
bool grid_create(Grid *grid, int width, int height, int channels, Pool *pool, tw_error *error);

/* Floats from one row to the next. */
static inline ptrdiff_t grid_stride(const Grid *grid)
{
    return (ptrdiff_t)(grid->width + 2 * GRID_MARGIN) * grid->channels;
}

static inline float *grid_at(const Grid *grid, int x, int y)
{
    return grid->memory + (y + GRID_MARGIN) * grid_stride(grid) +
           (ptrdiff_t)(x + GRID_MARGIN) * grid->channels;
}

/* Each pixel of `half` gets the mean of the four that it covers. An odd size rounds up, into the margin. */
void grid_halve(const Grid *grid, const Grid *half, Pool *pool);

#endif
