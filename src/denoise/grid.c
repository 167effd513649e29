/* Pictures of many floats a pixel. */
#include "denoise/grid.h"

#include "base/memory.h"
#include "math/lanes.h"

bool grid_allocate(Grid *grid, tw_error *error)
{
    size_t pixel_size = (size_t)grid->channels * sizeof(float);
    size_t row_pixels = (size_t)grid->width + GRID_MARGIN + GRID_OVERRUN;
    grid->memory = memory_new_unset(row_pixels * ((size_t)grid->kept_rows + 1), pixel_size);
    if (!grid->memory) {
        return fail_memory(error);
    }
    for (int y = 0; y < grid->kept_rows; y++) {
        memset(grid_at(grid, -GRID_MARGIN, y), 0, GRID_MARGIN * pixel_size);
        memset(grid_at(grid, grid->width, y), 0, GRID_OVERRUN * pixel_size);
    }
    memset(grid_at(grid, -GRID_MARGIN, -1), 0, row_pixels * pixel_size);
    return true;
}

void grid_halve(const Grid *grid, const Grid *half, int x, int y, int count)
{
    ptrdiff_t channels = grid->channels;
    const float *upper = grid_at(grid, 2 * x, 2 * y);
    const float *lower = grid_at(grid, 2 * x, 2 * y + 1);
    float *mean = grid_at(half, x, y);
    for (int pixel = 0; pixel < count; pixel++, upper += 2 * channels, lower += 2 * channels) {
        for (ptrdiff_t i = 0; i < channels; i += LANES, mean += LANES) {
            store(mean, 0.25f * (load(upper + i) + load(upper + channels + i) + load(lower + i) +
                                 load(lower + channels + i)));
        }
    }
}
