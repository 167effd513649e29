/* Files that OpenImageIO made from ours, in the forms that other programs write. */
#include <stdio.h>
#include <string.h>
#include <unistd.h>
#include <webp/encode.h>

#include "base/child.h"
#include "base/memory.h"
#include "image/decode.h"
#include "support/check.h"
#include "support/images.h"

enum {
    WIDTH = 45,
    HEIGHT = 37,
    MOST_WORDS = 400
};

typedef struct {
    const char *name;
    const char *recipe;
    double tolerance;
} Variant;

/* oiiotool keeps a setting until it is changed, so the order counts. */
static const Variant FAITHFUL[] = {
    {"none.exr", "--compression none", 0},
    {"rle.exr", "--compression rle", 0},
    {"zips.exr", "--compression zips", 0},
    {"zip.exr", "--compression zip", 0},
    {"piz.exr", "--compression piz", 0},
    {"pxr24.exr", "--compression pxr24", 0},
    {"half_pxr24.exr", "-d half", 0},
    {"b44.exr", "--compression b44", 0.04},
    {"b44a.exr", "--compression b44a", 0.04},
    {"thin_b44a.exr", "--tile 22 4", 0.04}, /* the last column of tiles would not shrink, and is stored raw */
    {"thin_b44.exr", "--compression b44", 0.04},
    {"half_piz.exr", "--scanline --compression piz", 0},
    {"tiled_piz.exr", "--tile 16 16", 0},
    {"tiled_none.exr", "--compression none", 0},
    {"tiled_zip.exr", "--compression zip", 0},
    {"moved.exr", "--scanline --origin -5+7 --fullsize 45x37-5+7", 0},
    {"layer.exr", "--chnames View.Combined.R,View.Combined.G,View.Combined.B", 0},
    {"picture.hdr", "", 1.0 / 128},
    {"lossy.webp", "-d uint8 --compression webp:100", 0.15},
    {"full.jpg", "--compression jpeg:100 --attrib jpeg:subsampling 4:4:4", 0.02},
    {"progressive.jpg", "--attrib jpeg:progressive 1 --attrib jpeg:subsampling 4:2:0", 0.15},
};

static const Variant ALTERED[] = {
    {"gray.exr", "-d float --compression zip --ch Y=G", 0},
    {"cropped.exr", "--crop 10x10+40-3", 0},
    {"vectors.exr", "--ch U=R,V=G", 0},
};

static void add_recipes(Text *command, const Variant *variants, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        text_format(command, " source.exr %s -o %s", variants[i].recipe, variants[i].name);
    }
}

static void run_words(char *command)
{
    const char *words[MOST_WORDS + 1] = {0};
    size_t count = 0;
    for (char *word; count < MOST_WORDS && (word = strsep(&command, " "));) {
        words[count] = word;
        count += *word != '\0';
    }
    Child child;
    tw_error error;
    Text messages = {0};
    require_ok(child_start(&child, words, CHILD_OWN_STREAM, CHILD_OWN_STREAM, &error), error);
    if (child_wait(&child, NULL, &messages) != 0) {
        check_failed(__FILE__, __LINE__, "%s: %s", words[0], messages.data);
    }
    free(messages.data);
}

static int make_files(void **state)
{
    static const ExrChannel RGB[] = {{"R", false}, {"G", false}, {"B", false}};
    static char folder[] = "/tmp/tweenray-images-XXXXXX";
    require(mkdtemp(folder) && chdir(folder) == 0);
    *state = folder;
    Image source = sample_image(WIDTH, HEIGHT, 3, PIXEL_FLOAT);
    Bytes file;
    tw_error error;
    require_ok(image_encode_exr(&source, RGB, (Notes){0}, NULL, &file, &error), error);
    require_ok(file_write("source.exr", file.data, file.size, &error), error);
    Text command = {0};
    text_add(&command, "oiiotool");
    add_recipes(&command, FAITHFUL, COUNT_OF(FAITHFUL));
    add_recipes(&command, ALTERED, COUNT_OF(ALTERED));
    run_words(command.data);
    free(command.data);
    free(file.data);
    image_free(&source);
    return 0;
}

static int remove_files(void **state)
{
    for (size_t i = 0; i < COUNT_OF(FAITHFUL) + COUNT_OF(ALTERED); i++) {
        remove(i < COUNT_OF(FAITHFUL) ? FAITHFUL[i].name : ALTERED[i - COUNT_OF(FAITHFUL)].name);
    }
    remove("source.exr");
    return remove(*state);
}

static Bytes contents(const char *name)
{
    Bytes file;
    tw_error error;
    require_ok(file_read(name, &file, &error), error);
    return file;
}

static Image picture(const char *name)
{
    Image image;
    tw_error error;
    if (!image_read(name, &image, &error)) {
        check_failed(__FILE__, __LINE__, "%s: %s", name, error.message);
    }
    return image;
}

TEST(every_format_and_compression_gives_the_picture_back)
{
    Image source = sample_image(WIDTH, HEIGHT, 3, PIXEL_FLOAT);
    for (size_t i = 0; i < COUNT_OF(FAITHFUL); i++) {
        Image image = picture(FAITHFUL[i].name);
        double difference = largest_difference(&source, &image);
        if (difference > FAITHFUL[i].tolerance) {
            check_failed(__FILE__, __LINE__, "%s is off by %g", FAITHFUL[i].name, difference);
        }
        image_free(&image);
    }
    image_free(&source);
}

TEST(a_lone_channel_is_gray_and_what_lies_outside_the_data_is_black)
{
    Image source = sample_image(WIDTH, HEIGHT, 3, PIXEL_FLOAT);
    Image gray = picture("gray.exr");
    Image cropped = picture("cropped.exr");
    require(cropped.width == WIDTH && cropped.height == HEIGHT);
    for (int i = 0; i < WIDTH * HEIGHT * 3; i++) {
        int x = i / 3 % WIDTH;
        int y = i / 3 / WIDTH;
        assert_near(image_value(&gray, x, y, i % 3), image_value(&source, x, y, 1), 0);
        assert_near(image_value(&cropped, x, y, i % 3),
                    x >= 40 && y < 7 ? image_value(&source, x, y, i % 3) : 0, 0);
    }
    image_free(&source);
    image_free(&gray);
    image_free(&cropped);
}

TEST(a_lossless_webp_keeps_its_alpha)
{
    Image source = sample_image(WIDTH, HEIGHT, 4, PIXEL_U8);
    Bytes file;
    file.size = WebPEncodeLosslessRGBA(source.pixels, WIDTH, HEIGHT, 4 * WIDTH, &file.data);
    Image image = decoded(file);
    assert_near(largest_difference(&source, &image), 0, 0);
    image_free(&source);
    image_free(&image);
    WebPFree(file.data);
}

TEST(a_file_with_no_color_is_refused)
{
    Bytes file = contents("vectors.exr");
    assert_undecodable(file.data, file.size, "no R, G, B or Y");
    free(file.data);
}

TEST(a_file_cut_short_is_refused)
{
    for (size_t i = 0; i < COUNT_OF(FAITHFUL); i++) {
        Bytes file = contents(FAITHFUL[i].name);
        assert_undecodable(file.data, file.size - 20, "image");
        assert_undecodable(file.data, file.size / 2, "image");
        free(file.data);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_format_and_compression_gives_the_picture_back),
        cmocka_unit_test(a_lone_channel_is_gray_and_what_lies_outside_the_data_is_black),
        cmocka_unit_test(a_lossless_webp_keeps_its_alpha),
        cmocka_unit_test(a_file_with_no_color_is_refused),
        cmocka_unit_test(a_file_cut_short_is_refused),
    };
    return cmocka_run_group_tests(tests, make_files, remove_files);
}
