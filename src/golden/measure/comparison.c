/* Measures how two pictures differ, and judges it. */
#include "golden/measure/comparison.h"

#include <string.h>

#include "base/memory.h"
#include "golden/measure/noise.h"
#include "golden/measure/perceptual.h"
#include "math/elementary.h"

/* Whole numbers become floats before they are subtracted, which must not tip them over a threshold. */
#define CONVERSION_ERROR 1e-7

static bool is_same_data(const Image *first, const Image *second)
{
    return first->type == second->type && first->channels == second->channels &&
           memcmp(first->pixels, second->pixels, image_size(first)) == 0;
}

static double brightest_at(const ImagePair *pair, size_t pixel)
{
    double brightest = 0;
    for (PairSide side = 0; side < SIDE_COUNT; side++) {
        Vec4 color = pair_value(pair, side, pixel);
        float value = vec3_largest(vec3(color.x, color.y, color.z));
        brightest = isfinite(value) ? fmax(brightest, value) : brightest;
    }
    return brightest;
}

/* The largest difference, the count, the RMS and the PSNR, whose peak is white or the brightest value. */
static void measure_pixels(Comparison *comparison, const tw_tolerance *tolerance)
{
    const ImagePair *pair = &comparison->pair;
    tw_difference *difference = &comparison->difference;
    double threshold = tolerance->threshold + (pair->is_linear ? 0 : CONVERSION_ERROR);
    double squares = 0;
    double peak = 1;
    for (size_t pixel = 0; pixel < pair_size(pair); pixel++) {
        Vec4 step = pair_difference(pair, pixel);
        double largest = color_magnitude(step);
        squares += (double)step.x * step.x + (double)step.y * step.y + (double)step.z * step.z +
                   (double)step.w * step.w;
        peak = pair->is_linear && !pair_ignores(pair, pixel) ? fmax(peak, brightest_at(pair, pixel)) : peak;
        bool differs =
            tolerance->mode == TW_COMPARE_EXACT ? !pair_is_identical_at(pair, pixel) : largest > threshold;
        comparison->differs[pixel] = differs;
        difference->differing_pixels += differs;
        if (largest > difference->largest) {
            difference->largest = largest;
            difference->largest_x = (int)(pixel % (size_t)pair->width);
            difference->largest_y = (int)(pixel / (size_t)pair->width);
        }
    }
    difference->rms = sqrt(squares / ((double)difference->compared_pixels * (pair->has_alpha ? 4 : 3)));
    if (difference->rms > 0) {
        difference->psnr = 20 * portable_log(peak / difference->rms) / portable_log(10);
    }
}

static size_t count_flags(const bool *flags, size_t count)
{
    size_t set = 0;
    for (size_t i = 0; flags && i < count; i++) {
        set += flags[i];
    }
    return set;
}

static bool measure_noise(Comparison *comparison, const tw_tolerance *tolerance, tw_error *error)
{
    const ImagePair *pair = &comparison->pair;
    memset(comparison->differs, 0, pair_size(pair) * sizeof(bool));
    if (!noise_measure(pair, tolerance->max_sigmas, &comparison->difference.sigmas, comparison->differs,
                       error)) {
        return false;
    }
    comparison->difference.differing_pixels = count_flags(comparison->differs, pair_size(pair));
    return true;
}

static bool measure_and_judge(Comparison *comparison, const tw_tolerance *tolerance, Pool *pool,
                              tw_error *error)
{
    const ImagePair *pair = &comparison->pair;
    tw_difference *difference = &comparison->difference;
    measure_pixels(comparison, tolerance);
    size_t counted = difference->differing_pixels;
    if (!perceptual_measure(pair, pool, &difference->ssim, &difference->flip, error) ||
        (tolerance->mode == TW_COMPARE_NOISE && !measure_noise(comparison, tolerance, error))) {
        return false;
    }
    tolerance_judge(tolerance, difference, counted, pair_rounding(pair), &comparison->reason);

    /* A failure with no pixel past the threshold is spread thin, so then every difference is part of it. */
    if (difference->differing_pixels == 0 && !comparison_passes(comparison)) {
        for (size_t pixel = 0; pixel < pair_size(pair); pixel++) {
            comparison->differs[pixel] = pair_largest_difference(pair, pixel) > 0;
        }
    }
    return !comparison->reason.failed || fail_memory(error);
}

bool comparison_run(Comparison *comparison, const Image *expected, const Image *actual,
                    const Criteria *criteria, Pool *pool, tw_error *error)
{
    *comparison = (Comparison){0};
    if (expected->width != actual->width || expected->height != actual->height) {
        text_format(&comparison->reason, "its size is %dx%d, and %dx%d was expected", actual->width,
                    actual->height, expected->width, expected->height);
        return !comparison->reason.failed || fail_memory(error);
    }
    if (!mask_flags(&criteria->mask, expected->width, expected->height, &comparison->ignored, error)) {
        return false;
    }
    pair_set(&comparison->pair, expected, actual, comparison->ignored);
    size_t size = pair_size(&comparison->pair);
    comparison->differs = NEW(bool, size);
    if (!comparison->differs) {
        return fail_memory(error);
    }
    comparison->is_measured = true;
    comparison->difference = (tw_difference){
        .width = expected->width,
        .height = expected->height,
        .compared_pixels = size - count_flags(comparison->ignored, size),
        .psnr = INFINITY,
        .ssim = 1,
    };
    return is_same_data(expected, actual) || measure_and_judge(comparison, &criteria->tolerance, pool, error);
}

bool comparison_passes(const Comparison *comparison)
{
    return comparison->reason.size == 0;
}

void comparison_free(Comparison *comparison)
{
    free(comparison->reason.data);
    free(comparison->ignored);
    free(comparison->differs);
}
