/* Pictures of many floats a pixel, of which only the newest rows are kept. Zeros lie all round them, so that
 * a filter needs no test for their edges. */
#ifndef DENOISE_GRID_H
#define DENOISE_GRID_H

#include <stddef.h>

#include "base/error.h"

enum {
    GRID_MARGIN = 2,
    GRID_OVERRUN = 8 /* pixels that may be read past the end of any row */
};

typedef struct {
    int width;
    int height;
    int channels;
    int kept_rows; /* a row takes the place of the one that is so many above it */
    float *memory;
} Grid;

/* Gives memory to a grid whose other fields are set. Release it with free(memory). */
bool grid_allocate(Grid *grid, tw_error *error);

/* Any row above or below the picture is all zeros, and must not be written. */
static inline float *grid_at(const Grid *grid, int x, int y)
{
    ptrdiff_t row = y < 0 || y >= grid->height ? grid->kept_rows : y % grid->kept_rows;
    return grid->memory +
           (row * (GRID_MARGIN + grid->width + GRID_OVERRUN) + GRID_MARGIN + x) * grid->channels;
}

/* Each of `count` pixels of `half` gets the mean of the four that it covers. An odd size rounds up, into the
 * zeros. */
void grid_halve(const Grid *grid, const Grid *half, int x, int y, int count);

#endif
