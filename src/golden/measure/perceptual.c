/* Mean SSIM and FLIP of a pair, tile by tile on every thread. */
#include "golden/measure/perceptual.h"

#include "base/memory.h"
#include "golden/measure/flip.h"
#include "golden/measure/ssim.h"

typedef struct {
    Tile tile;
    SsimWork ssim_work;
    FlipWork flip_work;
    TileOutput ssim;
    TileOutput flip;
} Desk;

typedef struct {
    double flip;
    double ssim;
    double pixels;
    double inner_ssim; /* away from the border */
    double inner_pixels;
} Sums;

typedef struct {
    const Pair *pair;
    Desk *desks; /* one for each worker */
    Sums *sums;  /* one for each tile, so that threads cannot change the order of addition */
} Survey;

static bool is_inner(int position, int size)
{
    return position >= SSIM_RADIUS && position < size - SSIM_RADIUS;
}

static void measure_tile(void *context, size_t index, int worker)
{
    const Survey *survey = context;
    const Pair *pair = survey->pair;
    Desk *desk = &survey->desks[worker];
    Tile *tile = &desk->tile;
    bool differs = tile_load(tile, pair, index);
    if (differs) {
        ssim_of_tile(tile, pair, &desk->ssim_work, &desk->ssim);
        flip_of_tile(tile, pair, &desk->flip_work, &desk->flip);
    }
    Sums sums = {0};
    for (int row = 0; row < tile->height; row++) {
        for (int column = 0; column < tile->width; column++) {
            if (pair_ignores(pair, tile_pixel(tile, pair, row, column))) {
                continue;
            }
            double ssim = differs ? desk->ssim.at[row][column] : 1;
            sums.flip += differs ? desk->flip.at[row][column] : 0;
            sums.ssim += ssim;
            sums.pixels++;
            if (is_inner(tile->x + column, pair->width) && is_inner(tile->y + row, pair->height)) {
                sums.inner_ssim += ssim;
                sums.inner_pixels++;
            }
        }
    }
    survey->sums[index] = sums;
}

bool perceptual_measure(const Pair *pair, Pool *pool, double *ssim, double *flip, tw_error *error)
{
    size_t count = tile_count(pair);
    Survey survey = {pair, NEW(Desk, (size_t)pool_size(pool)), NEW(Sums, count)};
    bool ok = survey.desks && survey.sums;
    if (ok) {
        pool_for(pool, count, measure_tile, &survey);
        Sums total = {0};
        for (size_t i = 0; i < count; i++) {
            total.flip += survey.sums[i].flip;
            total.ssim += survey.sums[i].ssim;
            total.pixels += survey.sums[i].pixels;
            total.inner_ssim += survey.sums[i].inner_ssim;
            total.inner_pixels += survey.sums[i].inner_pixels;
        }
        *ssim = total.inner_pixels > 0 ? total.inner_ssim / total.inner_pixels : total.ssim / total.pixels;
        *flip = total.flip / total.pixels;
    }
    free(survey.desks);
    free(survey.sums);
    return ok || fail_memory(error);
}
