/* Mean SSIM and FLIP of a pair, tile by tile on every thread. */
#include "golden/measure/perceptual.h"

#include "base/memory.h"
#include "golden/measure/flip.h"
#include "golden/measure/ssim.h"

typedef struct {
    MeasureTile tile;
    SsimWork ssim_work;
    FlipWork flip_work;
    TileOutput ssim;
    TileOutput flip;
} PerceptualScratch;

typedef struct {
    double flip;
    double ssim;
    double pixels;
    double inner_ssim; /* away from the border */
    double inner_pixels;
} PerceptualSums;

typedef struct {
    const ImagePair *pair;
    PerceptualScratch *scratches; /* one for each worker */
    PerceptualSums *sums;         /* one for each tile, so that threads cannot change the order of addition */
} PerceptualJob;

static bool is_inner(int position, int size)
{
    return position >= SSIM_RADIUS && position < size - SSIM_RADIUS;
}

static void measure_tile(void *context, size_t index, int worker)
{
    const PerceptualJob *survey = context;
    const ImagePair *pair = survey->pair;
    PerceptualScratch *scratch = &survey->scratches[worker];
    MeasureTile *tile = &scratch->tile;
    bool differs = tile_load(tile, pair, index);
    if (differs) {
        ssim_of_tile(tile, pair, &scratch->ssim_work, &scratch->ssim);
        flip_of_tile(tile, pair, &scratch->flip_work, &scratch->flip);
    }
    PerceptualSums sums = {0};
    for (int row = 0; row < tile->height; row++) {
        for (int column = 0; column < tile->width; column++) {
            if (pair_ignores(pair, tile_pixel(tile, pair, row, column))) {
                continue;
            }
            double ssim = differs ? scratch->ssim.at[row][column] : 1;
            sums.flip += differs ? scratch->flip.at[row][column] : 0;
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

bool perceptual_measure(const ImagePair *pair, Pool *pool, double *ssim, double *flip, tw_error *error)
{
    size_t count = tile_count(pair);
    PerceptualJob survey = {pair, NEW(PerceptualScratch, (size_t)pool_size(pool)),
                            NEW(PerceptualSums, count)};
    bool ok = survey.scratches && survey.sums;
    if (ok) {
        pool_for(pool, count, measure_tile, &survey);
        PerceptualSums total = {0};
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
    free(survey.scratches);
    free(survey.sums);
    return ok || fail_memory(error);
}
