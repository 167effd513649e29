/* Radiance pictures, written out byte by byte. A pixel (r, g, b, e) stands for (r, g, b) · 2^(e - 136). */
#include <stdlib.h>

#include "base/memory.h"
#include "base/text.h"
#include "support/check.h"
#include "support/images.h"

#define HEADER "#?RADIANCE\n# a comment\nFORMAT=32-bit_rle_rgbe\n\n"
#define LITERAL(text) ((Bytes){(uint8_t *)(text), sizeof(text) - 1})

static void assert_reds(Bytes file, int width, int height, const float *reds)
{
    Image image = decoded(file);
    require(image.width == width && image.height == height);
    for (int i = 0; i < width * height; i++) {
        assert_near(image_value(&image, i % width, i / width, 0), reds[i], 0);
    }
    image_free(&image);
}

TEST(a_pixel_shares_one_exponent_and_exponent_zero_is_black)
{
    Image image = decoded(LITERAL("#?RGBE\r\n\r\n-Y 1 +X 2\r\n\x80\x40\x20\x83\xff\xff\xff\0"));
    assert_memory_equal(image.pixels, ((float[]){4, 2, 1, 0, 0, 0}), 6 * sizeof(float));
    image_free(&image);
}

TEST(every_orientation_is_turned_upright)
{
    static const struct {
        const char *size;
        float reds[6];
    } CASES[] = {
        {"-Y 2 +X 3", {1, 2, 3, 4, 5, 6}}, {"-Y 2 -X 3", {3, 2, 1, 6, 5, 4}},
        {"+Y 2 +X 3", {4, 5, 6, 1, 2, 3}}, {"+Y 2 -X 3", {6, 5, 4, 3, 2, 1}},
        {"+X 3 -Y 2", {1, 3, 5, 2, 4, 6}}, {"+X 3 +Y 2", {2, 4, 6, 1, 3, 5}},
        {"-X 3 -Y 2", {5, 3, 1, 6, 4, 2}}, {"-X 3 +Y 2", {6, 4, 2, 5, 3, 1}},
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        Text file = {0};
        text_format(&file, HEADER "%s\n", CASES[i].size);
        for (uint8_t red = 1; red <= 6; red++) {
            text_add_bytes(&file, (uint8_t[]){red, 0, 0, 136}, 4);
        }
        assert_reds((Bytes){(uint8_t *)file.data, file.size}, 3, 2, CASES[i].reds);
        free(file.data);
    }
}

TEST(both_run_length_codes_are_read)
{
    assert_reds(LITERAL(HEADER "-Y 1 +X 8\n\2\2\0\x08\x85\7\3\4\5\6\x88\0\x88\0\x88\x88"), 8, 1,
                (float[]){7, 7, 7, 7, 7, 4, 5, 6});
    assert_reds(LITERAL(HEADER "-Y 1 +X 5\n\7\0\0\x88\1\1\1\3\4\0\0\x88"), 5, 1, (float[]){7, 7, 7, 7, 4});
}

TEST(damage_is_refused_with_its_cause)
{
    const struct {
        Bytes file;
        const char *words;
    } cases[] = {
        {LITERAL("#?RADIANCE\nFORMAT"), "inside its header"},
        {LITERAL("#?RADIANCE\nFORMAT=32-bit_rle_xyze\n\n"), "format"},
        {LITERAL(HEADER "-Y 1 +Y 1\n"), "size line"},
        {LITERAL(HEADER "-Y 0 +X 1\n"), "outside the limits"},
        {LITERAL(HEADER "-Y 2000000000 +X 2000000000\n"), "outside the limits"},
        {LITERAL(HEADER "-Y 16000 +X 16000\n\1\2\3\4"), "too short"},
        {LITERAL(HEADER "-Y 2 +X 1\n\1\2\3\4"), "scanline 2"},
        {LITERAL(HEADER "-Y 1 +X 8\n\2\2\0\x08\x89\7\x88\0\x88\0\x88\x88"), "scanline 1"},
        {LITERAL(HEADER "-Y 1 +X 2\n\7\0\0\x88\1\1\1\2"), "scanline 1"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_undecodable(cases[i].file.data, cases[i].file.size, cases[i].words);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_pixel_shares_one_exponent_and_exponent_zero_is_black),
        cmocka_unit_test(every_orientation_is_turned_upright),
        cmocka_unit_test(both_run_length_codes_are_read),
        cmocka_unit_test(damage_is_refused_with_its_cause),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
