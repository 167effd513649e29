/* Pictures of many floats a pixel. */
#include "denoise/grid.h"

#include "base/memory.h"
#include "math/lanes.h"

static void clear_row(void *context, size_t index, int worker)
{
    (void)worker;
    int row = (int)index;
    const Grid *grid = context;
    bool is_last = row == grid->height + 2 * GRID_MARGIN - 1;
    ptrdiff_t count = grid_stride(grid) + (is_last ? GRID_OVERRUN * grid->channels : 0);
    memset(grid->memory + row * grid_stride(grid), 0, (size_t)count * sizeof(float));
}

bool grid_create(Grid *grid, int width, int height, int channels, Pool *pool, tw_error *error)
{
    size_t pixels = (size_t)(width + 2 * GRID_MARGIN) * (size_t)(height + 2 * GRID_MARGIN) + GRID_OVERRUN;
    *grid = (Grid){width, height, channels, memory_new_unset(pixels, (size_t)channels * sizeof(float))};
    if (!grid->memory) {
        return fail_memory(error);
    }
    pool_for(pool, (size_t)height + 2 * GRID_MARGIN, clear_row, grid);
    return true;
}

static void halve_row(void *context, size_t index, int worker)
{
    (void)worker;
    int y = (int)index;
    const Grid *grids = context;
    int channels = grids[0].channels;
    for (int x = 0; x < grids[1].width; x++) {
        const float *upper = grid_at(&grids[0], 2 * x, 2 * y);
        const float *lower = grid_at(&grids[0], 2 * x, 2 * y + 1);
        float *mean = grid_at(&grids[1], x, y);
        for (int i = 0; i < channels; i += LANES) {
            store(mean + i, 0.25f * (load(upper + i) + load(upper + channels + i) + load(lower + i) +
                                     load(lower + channels + i)));
        }
    }
}

void grid_halve(const Grid *grid, const Grid *half, Pool *pool)
{
    pool_for(pool, (size_t)half->height, halve_row, (Grid[]){*grid, *half});
}
