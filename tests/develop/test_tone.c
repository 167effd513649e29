/* The view transforms. */
#include "develop/tone.h"
#include "math/random.h"
#include "support/check.h"

static Vec3 gray(float value)
{
    return vec3(value, value, value);
}

TEST(filmic_keeps_black_and_middle_gray_and_reaches_white_at_16)
{
    assert_near3(tone_map(VIEW_FILMIC, gray(0)), gray(0), 0);
    assert_near3(tone_map(VIEW_FILMIC, gray(0.18f)), gray(0.18f), 2e-4);
    assert_near3(tone_map(VIEW_FILMIC, gray(16)), gray(1), 2e-4);
}

TEST(pbr_neutral_gives_back_a_base_color_under_its_4_percent_highlight)
{
    for (uint64_t i = 0; i < 200; i++) {
        Vec3 random = vec3(random_unit(i, 0), random_unit(i, 1), random_unit(i, 2));
        Vec3 base = vec3_add_scaled(gray(0.04f), random, 0.72f);
        assert_near3(tone_map(VIEW_PBR_NEUTRAL, vec3_add(base, gray(0.04f))), base, 1e-6);
    }
}

TEST(pbr_neutral_compresses_a_highlight_as_its_specification_says)
{
    /* A peak of 2 becomes 1 - 0.24² / 1.48, and 1 / (1 + 0.15 · (2 - that)) of the colour is kept. */
    Vec3 shown = tone_map(VIEW_PBR_NEUTRAL, vec3(2.04f, 1.04f, 0.54f));
    assert_near3(shown, vec3(0.961081f, 0.545330f, 0.337454f), 1e-5);
}

TEST(more_light_never_looks_darker_and_every_color_ends_in_white)
{
    for (uint64_t i = 0; i < 60; i++) {
        ViewTransform view = i % 2 ? VIEW_FILMIC : VIEW_PBR_NEUTRAL;
        Vec3 color = i < 2 ? vec3(0, 0, 1) : vec3(random_unit(i, 0), random_unit(i, 1), random_unit(i, 2));
        float previous = 0;
        for (int stop = -12; stop < 20; stop++) {
            Vec3 shown = tone_map(view, vec3_scale(color, ldexpf(1, stop)));
            float brightness = luminance(vec3_min(vec3_max(shown, gray(0)), gray(1)));
            assert_true(brightness >= previous - 1e-6f);
            previous = brightness;
        }
        assert_near(previous, 1, 1e-3);
        assert_true(vec3_is_finite(tone_map(view, vec3(INFINITY, NAN, -1))));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(filmic_keeps_black_and_middle_gray_and_reaches_white_at_16),
        cmocka_unit_test(pbr_neutral_gives_back_a_base_color_under_its_4_percent_highlight),
        cmocka_unit_test(pbr_neutral_compresses_a_highlight_as_its_specification_says),
        cmocka_unit_test(more_light_never_looks_darker_and_every_color_ends_in_white),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
