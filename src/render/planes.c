/* Pictures of one float a pixel, with a margin of zeros. */
#include "render/planes.h"

#include "base/memory.h"
#include "math/lanes.h"

enum {
    BAND_ROWS = 16,
    OWN_PLANES = 2
};

typedef struct {
    const Planes *planes;
    PlaneRowTask *task;
    const void *context;
} RowLoop;

typedef struct {
    const Planes *planes;
    const float *from;
    float *to;
    ptrdiff_t step;
} BlurPass;

/* The odd set of lanes keeps the same pixel of different planes from falling in one set of the cache. */
static size_t plane_size(const Planes *planes)
{
    return (size_t)planes->stride * (size_t)(planes->height + 2 * PLANE_MARGIN) + MOST_LANES;
}

bool planes_create(Planes *planes, int width, int height, int count, Pool *pool, tw_error *error)
{
    *planes = (Planes){.width = width,
                       .height = height,
                       .stride = (width + MOST_LANES - 1) / MOST_LANES * MOST_LANES + 2 * PLANE_MARGIN,
                       .pool = pool};
    planes->memory = memory_new_aligned(plane_size(planes), (size_t)(count + OWN_PLANES) * sizeof(float));
    if (!planes->memory) {
        return fail_memory(error);
    }
    planes->inside = planes_take(planes);
    planes->spare = planes_take(planes);
    for (int y = 0; y < height; y++) {
        for (int x = 0; x < width; x++) {
            planes->inside[y * planes->stride + x] = 1;
        }
    }
    return true;
}

void planes_free(Planes *planes)
{
    free(planes->memory);
    *planes = (Planes){0};
}

float *planes_take(Planes *planes)
{
    return planes->memory + planes->used++ * plane_size(planes) + PLANE_MARGIN * (planes->stride + 1);
}

static void run_band(void *context, size_t band, int worker)
{
    (void)worker;
    const RowLoop *loop = context;
    int first = (int)band * BAND_ROWS;
    for (int y = first; y < first + BAND_ROWS && y < loop->planes->height; y++) {
        loop->task(loop->context, y);
    }
}

void planes_for_rows(const Planes *planes, PlaneRowTask *task, const void *context)
{
    RowLoop loop = {planes, task, context};
    pool_for(planes->pool, ((size_t)planes->height + BAND_ROWS - 1) / BAND_ROWS, run_band, &loop);
}

/* Weights of 1, 2 and 1, without those that fall in the margin. */
static void blur_row(const void *context, int y)
{
    const BlurPass *pass = context;
    const float *inside = pass->planes->inside;
    ptrdiff_t start = y * pass->planes->stride;
    for (ptrdiff_t i = start; i < start + pass->planes->width; i += LANES) {
        Float sum =
            load(pass->from + i - pass->step) + 2 * load(pass->from + i) + load(pass->from + i + pass->step);
        Float weight = load(inside + i - pass->step) + 2 + load(inside + i + pass->step);
        store(pass->to + i, sum / weight * load(inside + i));
    }
}

void planes_blur(const Planes *planes, const float *from, float *to, int reach)
{
    for (int reached = 0; reached < reach; from = to) {
        int step = reached > 0 ? reached : 1;
        planes_for_rows(planes, blur_row, &(BlurPass){planes, from, planes->spare, step});
        planes_for_rows(planes, blur_row, &(BlurPass){planes, planes->spare, to, step * planes->stride});
        reached += step;
    }
}
