/* The sRGB curve, and conversions between kinds of pixel. */
#include "image/srgb_lanes.h"
#include "support/check.h"
#include "support/images.h"

static double exact_light(double display)
{
    return display <= 0.04045 ? display / 12.92 : pow((display + 0.055) / 1.055, 2.4);
}

TEST(both_forms_of_the_curve_follow_the_standard_at_every_16_bit_level)
{
    for (int level = 0; level <= UINT16_MAX; level++) {
        double display = (double)level / UINT16_MAX;
        float light = (float)exact_light(display);
        assert_near(srgb_to_linear((float)display), light, 1e-6);
        assert_near(srgb_from_linear(light), display, 1e-6);
        assert_near(srgb_encode_lanes(splat(light))[0], display, 0.1 / UINT16_MAX);
    }
}

TEST(the_quick_curve_clips_whatever_it_is_given)
{
    Int levels = to_int(srgb_encode_lanes((Float){-1, NAN, 7, INFINITY}) * UINT16_MAX + 0.5f);
    assert_memory_equal(&levels, ((int32_t[]){0, 0, UINT16_MAX, UINT16_MAX}), sizeof levels);
}

TEST(bytes_have_straight_alpha_or_lie_over_black)
{
    float light = (float)exact_light(200.0 / 255);
    Image linear = {1, 1, 4, PIXEL_FLOAT, (float[]){0.2f * light, 0.2f, 0, 0.2f}};
    Image wide = {1, 1, 4, PIXEL_U16, (uint16_t[]){200 * 257, UINT16_MAX, 0, 51 * 257}};
    for (int i = 0; i < 4; i++) {
        static const uint8_t EXPECTED[2][4] = {{40, 51, 0}, {200, 255, 0, 51}};
        Image bytes;
        tw_error error;
        require_ok(image_to_bytes(i / 2 ? &linear : &wide, 3 + i % 2, &bytes, &error), error);
        assert_memory_equal(bytes.pixels, EXPECTED[i % 2], image_size(&bytes));
        image_free(&bytes);
    }
}

TEST(a_part_is_pasted_only_where_it_fits)
{
    Image whole = sample_image(5, 4, 3, PIXEL_U16);
    Image part = sample_image(2, 2, 3, PIXEL_U16);
    assert_false(image_paste(&whole, &part, 4, 0));
    assert_false(image_paste(&whole, &part, 0, -1));
    assert_true(image_paste(&whole, &part, 3, 2));
    assert_near(image_value(&whole, 4, 3, 2), image_value(&part, 1, 1, 2), 0);
    image_free(&whole);
    image_free(&part);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(both_forms_of_the_curve_follow_the_standard_at_every_16_bit_level),
        cmocka_unit_test(the_quick_curve_clips_whatever_it_is_given),
        cmocka_unit_test(bytes_have_straight_alpha_or_lie_over_black),
        cmocka_unit_test(a_part_is_pasted_only_where_it_fits),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
