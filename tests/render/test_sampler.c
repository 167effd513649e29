/* The sampler's strata, and the elementary functions of the kernels against the C library's. */
#include "support/chi_square.h"

#include "math/lanes_elementary.h"
#include "render/sampling/kernels/sampler.h"
#include "support/check.h"

enum {
    SAMPLE_BITS = 6,
    SAMPLES = 1 << SAMPLE_BITS
};

TEST(a_pixels_samples_fill_every_elementary_interval_once)
{
    for (int trial = 0; trial < 200; trial++) {
        int column_bits = trial % (SAMPLE_BITS + 1);
        int counts[SAMPLES] = {0};
        for (int first = 0; first < SAMPLES; first += LANES) {
            Int sobol_index = sobol_index_of(splat_int(trial), lane_index() + first, SAMPLES);
            Float2 point = sample_2d(sobol_index, random_key(0, (uint64_t)trial),
                                     (SampleDimension)(trial % DIMENSION_ROULETTE));
            Int cell = to_int(point.y * (float)(SAMPLES >> column_bits)) << column_bits |
                       to_int(point.x * (float)(1 << column_bits));
            for (int lane = 0; lane < LANES; lane++) {
                assert_int_equal(++counts[cell[lane]], 1);
            }
        }
    }
}

/* Each trial shares the three digits in base 4 of a cell's number among the four dimensions in another way.
 */
TEST(numbers_drawn_with_the_pixel_fill_every_box_of_the_four_dimensions_once)
{
    for (int trial = 0; trial < 256; trial++) {
        uint64_t key = random_key(0, (uint64_t)trial);
        int counts[SAMPLES] = {0};
        for (int first = 0; first < SAMPLES; first += LANES) {
            Int sobol_index = sobol_index_of(splat_int(trial), lane_index() + first, SAMPLES);
            Float2 place = sample_2d(sobol_index, key, DIMENSION_PIXEL);
            Float2 point = sample_2d_with_pixel(sobol_index, key, DIMENSION_SCATTER);
            Float numbers[] = {place.x, place.y, point.x, point.y};
            Int cell = {0};
            for (int digit = 0; digit < SAMPLE_BITS / 2; digit++) {
                Float *number = &numbers[trial >> 2 * digit & 3];
                cell = 4 * cell + to_int(4 * *number);
                *number = 4 * *number - round_down(4 * *number);
            }
            for (int lane = 0; lane < LANES; lane++) {
                assert_int_equal(++counts[cell[lane]], 1);
            }
        }
    }
}

TEST(polynomials_agree_with_the_c_library)
{
    for (uint64_t trial = 0; trial < 2000; trial++) {
        Float x = 8 * random_lanes(1, trial) - 4;
        Float y = 8 * random_lanes(2, trial) - 4;
        assert_near(on_circle(x).x[0], cos(2 * PI * x[0]), 2e-6);
        assert_near(on_circle(x).y[0], sin(2 * PI * x[0]), 2e-6);
        assert_near(angle_of(y, x)[0], atan2f(y[0], x[0]), 2e-6);
        assert_near(power_of_2(5 * x)[0] / exp2f(5 * x[0]), 1, 2e-6);
        assert_near(log_base_2(square(x))[0], log2f(x[0] * x[0]), 4e-6);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_pixels_samples_fill_every_elementary_interval_once),
        cmocka_unit_test(numbers_drawn_with_the_pixel_fill_every_box_of_the_four_dimensions_once),
        cmocka_unit_test(polynomials_agree_with_the_c_library),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
