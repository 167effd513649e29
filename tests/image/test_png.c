/* Our PNG writer and reader against libpng's. */
#include <libdeflate.h>
#include <png.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "image/encode.h"
#include "image/formats.h"
#include "support/check.h"
#include "support/images.h"

typedef struct {
    int color_type;
    int depth;
    int interlace;
    int filters;
    bool has_clear_color; /* the second entry of the palette, or black */
} Kind;

static void on_write(png_structp png, png_bytep data, size_t size)
{
    text_add_bytes(png_get_io_ptr(png), data, size);
}

/* The image's rows are taken as they are, with a byte for each sample of fewer than 8 bits. */
static Bytes write_with_libpng(const Image *image, Kind kind)
{
    static const png_color PALETTE[] = {{255, 0, 0}, {0, 51, 102}};
    static const png_byte ALPHAS[] = {255, 0};
    Text out = {0};
    png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, NULL, NULL);
    png_infop info = png_create_info_struct(png);
    png_set_write_fn(png, &out, on_write, NULL);
    png_set_compression_buffer_size(png, 256);
    png_set_IHDR(png, info, (uint32_t)image->width, (uint32_t)image->height, kind.depth, kind.color_type,
                 kind.interlace, PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
    png_set_filter(png, 0, kind.filters);
    if (kind.color_type == PNG_COLOR_TYPE_PALETTE) {
        png_set_PLTE(png, info, PALETTE, COUNT_OF(PALETTE));
    }
    if (kind.has_clear_color) {
        png_set_tRNS(png, info, ALPHAS, COUNT_OF(ALPHAS), &(png_color_16){0});
    }
    png_write_info(png, info);
    png_set_packing(png);
    png_set_swap(png);
    for (int passes = png_set_interlace_handling(png); passes > 0; passes--) {
        for (int y = 0; y < image->height; y++) {
            png_write_row(png, image_row(image, y));
        }
    }
    png_write_end(png, NULL);
    png_destroy_write_struct(&png, &info);
    return (Bytes){(uint8_t *)out.data, out.size};
}

static Image through_libpng(const Image *image, Kind kind)
{
    Bytes file = write_with_libpng(image, kind);
    Image result = decoded(file);
    free(file.data);
    return result;
}

TEST(the_quick_reader_undoes_every_filter_at_every_width)
{
    static const int FILTERS[] = {PNG_FILTER_NONE, PNG_FILTER_SUB,   PNG_FILTER_UP,
                                  PNG_FILTER_AVG,  PNG_FILTER_PAETH, PNG_ALL_FILTERS};
    for (int width = 1; width < 20; width++) {
        for (size_t i = 0; i < 2 * COUNT_OF(FILTERS); i++) {
            Image image = sample_image(width, 9, i % 2 ? 4 : 3, PIXEL_U8);
            Kind kind = {i % 2 ? PNG_COLOR_TYPE_RGBA : PNG_COLOR_TYPE_RGB, 8, .filters = FILTERS[i / 2]};
            Bytes file = write_with_libpng(&image, kind);
            Image result;
            require(decode_plain_png((EncodedBytes){"sample", file.data, file.size}, &result));
            assert_near(largest_difference(&image, &result), 0, 0);
            image_free(&image);
            image_free(&result);
            free(file.data);
        }
    }
}

TEST(gray_and_color_are_read_at_both_depths_interlaced_or_not)
{
    static const int TYPES[] = {PNG_COLOR_TYPE_GRAY, PNG_COLOR_TYPE_GA, PNG_COLOR_TYPE_RGB,
                                PNG_COLOR_TYPE_RGBA};
    for (int i = 0; i < 16; i++) {
        int channels = i % 4 + 1;
        bool is_wide = i / 4 % 2;
        Image image = sample_image(13, 11, channels, is_wide ? PIXEL_U16 : PIXEL_U8);
        Image result =
            through_libpng(&image, (Kind){TYPES[i % 4], is_wide ? 16 : 8, i / 8, PNG_ALL_FILTERS, false});
        assert_int_equal(result.type, image.type);
        assert_int_equal(result.channels, channels % 2 ? 3 : 4);
        for (int channel = 0; channel < result.channels; channel++) {
            int source = channels < 3 ? channel / 3 : channel;
            assert_near(image_value(&result, 12, 7, channel), image_value(&image, 12, 7, source), 0);
        }
        image_free(&image);
        image_free(&result);
    }
}

TEST(palettes_packed_bits_and_clear_colors_are_expanded)
{
    static const struct {
        Kind kind;
        uint8_t stored[6];
        uint8_t expected[8];
    } CASES[] = {
        {{PNG_COLOR_TYPE_PALETTE, 1, 0, 0, true}, {0, 1}, {255, 0, 0, 255, 0, 51, 102, 0}},
        {{PNG_COLOR_TYPE_PALETTE, 8, 0, 0, false}, {1, 0}, {0, 51, 102, 255, 0, 0}},
        {{PNG_COLOR_TYPE_GRAY, 2, 0, 0, false}, {1, 3}, {85, 85, 85, 255, 255, 255}},
        {{PNG_COLOR_TYPE_RGB, 8, 0, 0, true}, {0, 0, 0, 0, 0, 1}, {0, 0, 0, 0, 0, 0, 1, 255}},
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        Image result = through_libpng(&(Image){2, 1, 1, PIXEL_U8, (void *)CASES[i].stored}, CASES[i].kind);
        assert_int_equal(result.channels, CASES[i].kind.has_clear_color ? 4 : 3);
        assert_memory_equal(result.pixels, CASES[i].expected, image_size(&result));
        image_free(&result);
    }
}

static void assert_libpng_reads(Bytes file, const Image *expected)
{
    Image result = sample_image(expected->width, expected->height, expected->channels, PIXEL_U8);
    png_image reader = {.version = PNG_IMAGE_VERSION};
    require(png_image_begin_read_from_memory(&reader, file.data, file.size));
    require(png_image_finish_read(&reader, NULL, result.pixels, 0, NULL));
    assert_near(largest_difference(expected, &result), 0, 0);
    image_free(&result);
}

TEST(what_we_write_reads_back_exactly_and_is_the_same_for_any_pool)
{
    tw_error error;
    Pool *pool = pool_create(3, &error);
    for (int i = 0; i < 24; i++) {
        Image image =
            sample_image(1 + 5 * (i / 4), 1 + 19 * (i / 4), 3 + i % 2, i / 2 % 2 ? PIXEL_U16 : PIXEL_U8);
        Bytes alone;
        Bytes pooled;
        require_ok(image_encode_png(&image, (Notes){0}, NULL, &alone, &error), error);
        require_ok(image_encode_png(&image, (Notes){0}, pool, &pooled, &error), error);
        assert_int_equal(alone.size, pooled.size);
        assert_memory_equal(alone.data, pooled.data, alone.size);
        if (image.type == PIXEL_U8) {
            assert_libpng_reads(alone, &image);
        }
        Image result = decoded(alone);
        assert_near(largest_difference(&image, &result), 0, 0);
        image_free(&image);
        image_free(&result);
        free(alone.data);
        free(pooled.data);
    }
    pool_destroy(pool);
}

static void claim_size(Bytes file, uint32_t width, uint32_t height)
{
    uint8_t *type = memmem(file.data, file.size, "IHDR", 4);
    require(type);
    png_save_uint_32(type + 4, width);
    png_save_uint_32(type + 8, height);
    png_save_uint_32(type + 17, libdeflate_crc32(0, type, 17));
}

TEST(a_header_that_claims_too_much_is_refused)
{
    Image image = sample_image(4, 4, 3, PIXEL_U8);
    Bytes file = write_with_libpng(&image, (Kind){PNG_COLOR_TYPE_RGB, 8, .filters = PNG_FILTER_NONE});
    claim_size(file, 100000, 4);
    assert_undecodable(file.data, file.size, "outside the limits");
    claim_size(file, 60000, 60000);
    assert_undecodable(file.data, file.size, "outside the limits");
    claim_size(file, 16000, 16000);
    assert_undecodable(file.data, file.size, "too short");
    image_free(&image);
    free(file.data);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_quick_reader_undoes_every_filter_at_every_width),
        cmocka_unit_test(gray_and_color_are_read_at_both_depths_interlaced_or_not),
        cmocka_unit_test(palettes_packed_bits_and_clear_colors_are_expanded),
        cmocka_unit_test(what_we_write_reads_back_exactly_and_is_the_same_for_any_pool),
        cmocka_unit_test(a_header_that_claims_too_much_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
