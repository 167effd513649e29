/* A square of a pair with a margin around it, and separable filters on it. */
#include "golden/measure/tile.h"

#include <string.h>

#include "base/integer.h"
#include "math/elementary.h"

static size_t tiles_along(int pixels)
{
    return ((size_t)pixels + TILE_SIDE - 1) / TILE_SIDE;
}

size_t tile_count(const ImagePair *pair)
{
    return tiles_along(pair->width) * tiles_along(pair->height);
}

static size_t inside(int position, int size)
{
    return (size_t)clamp_int(position, 0, size - 1);
}

bool tile_load(MeasureTile *tile, const ImagePair *pair, size_t index)
{
    tile->x = (int)(index % tiles_along(pair->width)) * TILE_SIDE;
    tile->y = (int)(index / tiles_along(pair->width)) * TILE_SIDE;
    tile->width = pair->width - tile->x < TILE_SIDE ? pair->width - tile->x : TILE_SIDE;
    tile->height = pair->height - tile->y < TILE_SIDE ? pair->height - tile->y : TILE_SIDE;
    bool differs = false;
    for (int row = 0; row < TILE_SPAN; row++) {
        size_t first = inside(tile->y + row - TILE_MARGIN, pair->height) * (size_t)pair->width;
        for (int column = 0; column < TILE_SPAN; column++) {
            size_t pixel = first + inside(tile->x + column - TILE_MARGIN, pair->width);
            Vec4 expected = pair_display(pair, SIDE_EXPECTED, pixel);
            Vec4 actual = pair_display(pair, SIDE_ACTUAL, pixel);
            tile->display[SIDE_EXPECTED][row][column] = expected;
            tile->display[SIDE_ACTUAL][row][column] = actual;
            differs = differs || expected.x != actual.x || expected.y != actual.y || expected.z != actual.z ||
                      expected.w != actual.w;
        }
    }
    return differs;
}

size_t tile_pixel(const MeasureTile *tile, const ImagePair *pair, int row, int column)
{
    return (size_t)(tile->y + row) * (size_t)pair->width + (size_t)(tile->x + column);
}

TileKernel tile_gaussian(double sigma, int radius, double *sum)
{
    double weights[TILE_TAPS] = {0};
    double total = 0;
    for (int offset = -radius; offset <= radius; offset++) {
        weights[TILE_MARGIN + offset] = portable_exp(-offset * offset / (2 * sigma * sigma));
        total += weights[TILE_MARGIN + offset];
    }
    TileKernel kernel = {.radius = radius};
    for (int tap = 0; tap < TILE_TAPS; tap++) {
        kernel.weights[tap] = (float)(weights[tap] / total);
    }
    if (sum) {
        *sum = total;
    }
    return kernel;
}

/* The fixed length lets compilers vectorise it. */
static void add_weighted_row(float *restrict sums, const float *restrict values, float weight)
{
    for (int column = 0; column < TILE_SIDE; column++) {
        sums[column] += weight * values[column];
    }
}

void tile_filter(MeasureTile *tile, const TileKernel *across, const TileKernel *down, TileOutput *output)
{
    memset(tile->half_filtered, 0, sizeof tile->half_filtered);
    memset(output, 0, sizeof *output);
    for (int row = 0; row < tile->height + 2 * TILE_MARGIN; row++) {
        for (int tap = TILE_MARGIN - across->radius; tap <= TILE_MARGIN + across->radius; tap++) {
            add_weighted_row(tile->half_filtered[row], &tile->input.at[row][tap], across->weights[tap]);
        }
    }
    for (int row = 0; row < tile->height; row++) {
        for (int tap = TILE_MARGIN - down->radius; tap <= TILE_MARGIN + down->radius; tap++) {
            add_weighted_row(output->at[row], tile->half_filtered[row + tap], down->weights[tap]);
        }
    }
}
