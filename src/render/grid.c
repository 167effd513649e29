/* Pictures of many floats a pixel. */
#include "render/grid.h"

#include "base/memory.h"
#include "math/lanes.h"

enum {
    BAND_ROWS = 4
};

typedef struct {
    int height;
    GridRowTask *task;
    const void *context;
} Bands;

static void run_band(void *context, size_t band, int worker)
{
    const Bands *bands = context;
    int first = (int)band * BAND_ROWS;
    for (int y = first; y < first + BAND_ROWS && y < bands->height; y++) {
        bands->task(bands->context, y, worker);
    }
}

void grid_for_rows(Pool *pool, int height, GridRowTask *task, const void *context)
{
    pool_for(pool, ((size_t)height + BAND_ROWS - 1) / BAND_ROWS, run_band, &(Bands){height, task, context});
}

static void clear_row(const void *context, int row, int worker)
{
    (void)worker;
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
    grid_for_rows(pool, height + 2 * GRID_MARGIN, clear_row, grid);
    return true;
}

static void halve_row(const void *context, int y, int worker)
{
    (void)worker;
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
    grid_for_rows(pool, half->height, halve_row, (const Grid[]){*grid, *half});
}
