/* Comparing pictures in memory, through the public interface. */
#include <tweenray/compare.h>

#include "math/random.h"
#include "support/check.h"

enum {
    MOST_SIDE = 24
};

static tw_picture float_picture(const float *samples, int width, int height, int channels)
{
    return (tw_picture){sizeof(tw_picture), width, height, channels, TW_SAMPLE_FLOAT, samples};
}

static tw_difference measure(tw_picture expected, tw_picture actual, tw_compare_mode mode, tw_status status)
{
    tw_tolerance tolerance = TW_TOLERANCE_INIT;
    tolerance.mode = mode;
    const tw_engine_options engine = {.size = sizeof engine, .threads = 1};
    const tw_compare_options options = {.size = sizeof options, .engine = &engine, .tolerance = &tolerance};
    tw_error error;
    tw_report *report = tw_compare_pixels(&expected, &actual, &options, &error);
    require_ok(report, error);
    assert_int_equal(tw_report_status(report), status);
    tw_difference difference = *tw_report_case(report, 0)->frames[0]->difference;
    tw_report_free(report);
    return difference;
}

TEST(the_peak_of_float_pictures_is_their_brightest_value)
{
    const float expected[] = {10, 0, 0, 1, 1, 1};
    const float actual[] = {10, 0, 0, 1, 1, 4};
    tw_difference difference = measure(float_picture(expected, 2, 1, 3), float_picture(actual, 2, 1, 3),
                                       TW_COMPARE_LIMITS, TW_DIFFERENT);
    assert_near(difference.largest, 3, 0);
    assert_int_equal(difference.largest_x, 1);
    assert_near(difference.rms, sqrt(9.0 / 6), 1e-12);
    assert_near(difference.psnr, 20 * log10(10 / sqrt(9.0 / 6)), 1e-9);
}

TEST(what_is_not_finite_equals_only_its_like)
{
    const float expected[] = {NAN, INFINITY, 0, 0.5f, 0.5f, 0.5f};
    const float same[] = {-NAN, INFINITY, 0, 0.5f, 0.5f, 0.5f};
    const float other[] = {NAN, INFINITY, 0, NAN, 0.5f, -INFINITY};
    measure(float_picture(expected, 2, 1, 3), float_picture(same, 2, 1, 3), TW_COMPARE_EXACT, TW_OK);
    for (tw_compare_mode mode = TW_COMPARE_LIMITS; mode <= TW_COMPARE_NOISE; mode++) {
        tw_difference difference =
            measure(float_picture(expected, 2, 1, 3), float_picture(other, 2, 1, 3), mode, TW_DIFFERENT);
        assert_int_equal(difference.differing_pixels, 1);
        require(isfinite(difference.rms + difference.psnr + difference.ssim + difference.flip));
    }
}

TEST(figures_are_symmetric_and_in_range_for_any_size)
{
    for (uint64_t seed = 0; seed < 12; seed++) {
        float samples[2][MOST_SIDE * MOST_SIDE * 4];
        for (size_t i = 0; i < sizeof samples[0] / sizeof(float); i++) {
            samples[0][i] = random_unit(seed, 2 * i + 3);
            samples[1][i] = random_unit(seed, 2 * i + 4);
        }
        int width = 1 + (int)(random_key(seed, 0) % MOST_SIDE);
        int height = 1 + (int)(random_key(seed, 1) % MOST_SIDE);
        tw_picture first = float_picture(samples[0], width, height, 3 + (int)(seed % 2));
        tw_picture second = float_picture(samples[1], width, height, 3 + (int)(seed / 2 % 2));
        tw_difference forth = measure(first, second, TW_COMPARE_LIMITS, TW_DIFFERENT);
        tw_difference back = measure(second, first, TW_COMPARE_LIMITS, TW_DIFFERENT);
        assert_near(forth.rms, back.rms, 0);
        assert_near(forth.ssim, back.ssim, 1e-6);
        assert_near(forth.flip, back.flip, 1e-6);
        require(forth.flip > 0 && forth.flip <= 1 && fabs(forth.ssim) < 1 && forth.rms <= forth.largest);
    }
}

TEST(a_picture_without_samples_or_sides_is_refused)
{
    const float samples[3] = {0};
    const tw_picture good = float_picture(samples, 1, 1, 3);
    const tw_picture bad[] = {float_picture(NULL, 1, 1, 3), float_picture(samples, 0, 1, 3),
                              float_picture(samples, 1, 1, 2)};
    for (size_t i = 0; i < sizeof bad / sizeof bad[0]; i++) {
        tw_error error;
        assert_null(tw_compare_pixels(&good, &bad[i], NULL, &error));
        assert_int_equal(error.status, TW_BAD_INPUT);
    }
    assert_null(tw_compare_pixels(NULL, &good, NULL, NULL));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_peak_of_float_pictures_is_their_brightest_value),
        cmocka_unit_test(what_is_not_finite_equals_only_its_like),
        cmocka_unit_test(figures_are_symmetric_and_in_range_for_any_size),
        cmocka_unit_test(a_picture_without_samples_or_sides_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
