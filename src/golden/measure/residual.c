/* The difference of a pair in display values, and what it shows of the noise that a denoiser left. */
#include "golden/measure/residual.h"

#include "base/integer.h"
#include "base/memory.h"
#include "math/elementary.h"

enum {
    TILE_SIDE = 8,
    COLOR_SIGNALS = 3
};

/* A tile whose differences spread by less, in steps, holds only rounding. */
#define LEAST_TILE_SPREAD 0.15F

/* A step between neighbours that is detail, and not dither or a gradient. */
#define LEAST_DETAIL 2.0F

/* With other samples, more than this share of the pixels of a typical tile with detail differ. */
#define LEAST_DIFFERING_SHARE 0.25F

#define SRGB_SLOPE_AT_WHITE 0.44

typedef struct {
    float pixels;
    float differing_pixels;
    float roughness;
    float
        products; /* of neighbours' differences, each less the tile's mean and compressed by a square root */
    float squares;
    bool has_detail;
} ResidualTile;

/* Past white, where only floats reach, the curve goes on as a logarithm. */
static void read_signals(const ImagePair *pair, PairSide side, size_t pixel, float *signals)
{
    Vec4 display = pair_display(pair, side, pixel);
    float color[COLOR_SIGNALS] = {display.x, display.y, display.z};
    if (pair->is_linear) {
        Vec4 light = pair_light(pair, side, pixel);
        for (int i = 0; i < COLOR_SIGNALS; i++) {
            float value = vec3_at(vec3(light.x, light.y, light.z), i);
            color[i] += value > 1 ? (float)(SRGB_SLOPE_AT_WHITE * portable_log(value)) : 0;
        }
    }
    signals[0] = UINT8_MAX * (color[0] + color[1] + color[2]) / COLOR_SIGNALS;
    signals[1] = UINT8_MAX * (color[0] - color[1]);
    signals[2] = UINT8_MAX * (color[2] - color[1]);
    signals[3] = UINT8_MAX * display.w;
}

static ResidualPixel read_pixel(const ImagePair *pair, size_t pixel)
{
    float expected[RESIDUAL_SIGNALS];
    float actual[RESIDUAL_SIGNALS];
    read_signals(pair, SIDE_EXPECTED, pixel, expected);
    read_signals(pair, SIDE_ACTUAL, pixel, actual);
    ResidualPixel result;
    for (int i = 0; i < RESIDUAL_SIGNALS; i++) {
        result.mean[i] = (expected[i] + actual[i]) / 2;
        result.difference[i] = actual[i] - expected[i];
    }
    return result;
}

const ResidualPixel *residual_at(const Residual *residual, int x, int y)
{
    const ImagePair *pair = residual->pair;
    size_t column = (size_t)max_int(0, min_int(x, pair->width - 1));
    size_t row = (size_t)max_int(0, min_int(y, pair->height - 1));
    return &residual->pixels[row * (size_t)pair->width + column];
}

static float compress(float value)
{
    return copysignf(sqrtf(fabsf(value)), value);
}

static void add_pixel(ResidualTile *tile, const Residual *residual, int x, int y, float tile_mean)
{
    const ResidualPixel *here = residual_at(residual, x, y);
    const ResidualPixel *right = residual_at(residual, x + 1, y);
    const ResidualPixel *below = residual_at(residual, x, y + 1);
    tile->pixels++;
    tile->differing_pixels += here->difference[0] != 0 || here->difference[1] != 0 ? 1 : 0;
    for (int i = 0; i < COLOR_SIGNALS; i++) {
        float across = right->difference[i] - here->difference[i];
        float down = below->difference[i] - here->difference[i];
        tile->roughness += sqrtf(across * across + down * down) / (2 * COLOR_SIGNALS);
    }
    tile->has_detail |= fabsf(right->mean[0] - here->mean[0]) > LEAST_DETAIL ||
                        fabsf(below->mean[0] - here->mean[0]) > LEAST_DETAIL;
    if (right != here && below != here) {
        float own = compress(here->difference[0] - tile_mean);
        tile->products +=
            own * (compress(right->difference[0] - tile_mean) + compress(below->difference[0] - tile_mean)) /
            2;
        tile->squares += own * own;
    }
}

static ResidualTile measure_tile(const Residual *residual, int left, int top)
{
    const ImagePair *pair = residual->pair;
    int right = min_int(left + TILE_SIDE, pair->width);
    int bottom = min_int(top + TILE_SIDE, pair->height);
    float mean = 0;
    for (int y = top; y < bottom; y++) {
        for (int x = left; x < right; x++) {
            mean += residual_at(residual, x, y)->difference[0] / (float)((right - left) * (bottom - top));
        }
    }
    ResidualTile tile = {0};
    for (int y = top; y < bottom; y++) {
        for (int x = left; x < right; x++) {
            if (!pair_ignores(pair, (size_t)y * (size_t)pair->width + (size_t)x)) {
                add_pixel(&tile, residual, x, y, mean);
            }
        }
    }
    return tile;
}

static int compare_correlations(const void *first, const void *second)
{
    return (*(const float *)first > *(const float *)second) -
           (*(const float *)first < *(const float *)second);
}

static bool measure_tiles(Residual *residual)
{
    ARRAY(float) correlations = {0};
    double pixels = 0;
    double roughness = 0;
    long equal_majority = 0;
    bool ok = true;
    for (int top = 0; ok && top < residual->pair->height; top += TILE_SIDE) {
        for (int left = 0; ok && left < residual->pair->width; left += TILE_SIDE) {
            ResidualTile tile = measure_tile(residual, left, top);
            pixels += tile.roughness > 0 || tile.has_detail ? tile.pixels : 0;
            roughness += tile.roughness;
            if (tile.has_detail) {
                equal_majority += tile.differing_pixels < LEAST_DIFFERING_SHARE * tile.pixels ? 1 : -1;
            }
            ok = tile.squares <= LEAST_TILE_SPREAD * tile.pixels ||
                 ARRAY_PUSH(&correlations, tile.products / tile.squares);
        }
    }
    residual->roughness = (float)(roughness / fmax(pixels, 1));
    residual->shares_samples = equal_majority > 0;
    if (correlations.count > 0) {
        qsort(correlations.items, correlations.count, sizeof(float), compare_correlations);
        residual->correlation = correlations.items[correlations.count / 2];
    }
    free(correlations.items);
    return ok;
}

bool residual_measure(Residual *residual, const ImagePair *pair)
{
    *residual = (Residual){.pair = pair, .pixels = NEW(ResidualPixel, pair_size(pair))};
    for (size_t pixel = 0; residual->pixels && pixel < pair_size(pair); pixel++) {
        residual->pixels[pixel] = read_pixel(pair, pixel);
    }
    if (!residual->pixels || !measure_tiles(residual)) {
        free(residual->pixels);
        return false;
    }
    return true;
}
