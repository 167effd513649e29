/* Notes and damage, in each format that we write. */
#include <string.h>

#include "base/memory.h"
#include "image/decode.h"
#include "image/notes.h"
#include "math/random.h"
#include "support/check.h"
#include "support/images.h"

static const ExrChannel RGB[] = {{"R", true}, {"G", true}, {"B", false}};

static Bytes sample_file(ImageFormat format, Notes notes)
{
    Image image = sample_image(12, 18, 3, format == FORMAT_EXR ? PIXEL_FLOAT : PIXEL_U8);
    Bytes file;
    tw_error error;
    require_ok(format == FORMAT_PNG    ? image_encode_png(&image, notes, NULL, &file, &error)
               : format == FORMAT_JPEG ? image_encode_jpeg(&image, 90, notes, &file, &error)
                                       : image_encode_exr(&image, RGB, notes, NULL, &file, &error),
               error);
    image_free(&image);
    return file;
}

static char *found(Bytes file, const char *key)
{
    char *text;
    tw_error error;
    require_ok(image_find_note(file.data, file.size, key, &text, &error), error);
    return text;
}

TEST(notes_of_any_length_and_script_are_read_back)
{
    const size_t length = 200000;
    char *long_text = NEW(char, length + 1);
    require(long_text);
    for (size_t i = 0; i < length; i++) {
        long_text[i] = (char)('a' + random_key(0, i) % 4);
    }
    const Note notes[] = {{"key.long", long_text}, {"key", "a=b"}, {"empty", ""}, {"script", "Bäll 球"}};
    for (ImageFormat format = FORMAT_PNG; format <= FORMAT_EXR; format++) {
        Bytes file = sample_file(format, (Notes){notes, COUNT_OF(notes)});
        for (size_t i = 0; i < COUNT_OF(notes); i++) {
            char *text = found(file, notes[i].key);
            require(text);
            assert_string_equal(text, notes[i].text);
            free(text);
        }
        assert_null(found(file, "ke"));
        assert_true(format != FORMAT_PNG || file.size < length / 2);
        Image image = decoded(file);
        image_free(&image);
        free(file.data);
    }
    free(long_text);
}

/* Whatever the outcome, the sanitizers watch that nothing outside the file's own bytes is touched. */
static bool is_decoded(const uint8_t *data, size_t size)
{
    Bytes copy = {malloc(size + (size == 0)), size};
    require(copy.data);
    memcpy(copy.data, data, size);
    free(found(copy, "key"));
    Image image;
    tw_error error;
    bool ok = image_decode("sample", copy.data, size, &image, &error);
    image_free(&image);
    free(copy.data);
    return ok;
}

TEST(a_file_cut_anywhere_is_neither_whole_nor_decoded)
{
    for (ImageFormat format = FORMAT_PNG; format <= FORMAT_EXR; format++) {
        Bytes file = sample_file(format, (Notes){&(Note){"key", "é"}, 1});
        assert_true(image_is_whole(file.data, file.size));
        for (size_t size = 0; size < file.size; size++) {
            assert_false(image_is_whole(file.data, size));
            assert_false(is_decoded(file.data, size));
        }
        free(file.data);
    }
}

TEST(one_wrong_bit_among_the_pixels_is_noticed)
{
    for (ImageFormat format = FORMAT_PNG; format <= FORMAT_EXR; format++) {
        Bytes file = sample_file(format, (Notes){0});
        for (size_t i = file.size / 2; i < file.size; i++) {
            uint8_t bit = (uint8_t)(1U << i % 8);
            file.data[i] ^= bit;
            assert_false(image_is_whole(file.data, file.size));
            is_decoded(file.data, file.size);
            file.data[i] ^= bit;
        }
        free(file.data);
    }
}

TEST(a_key_that_some_format_could_not_hold_is_refused)
{
    Image image = sample_image(1, 1, 3, PIXEL_U8);
    Bytes file;
    tw_error error;
    Note note = {"a key of more than thirty-one bytes", ""};
    assert_false(image_encode_png(&image, (Notes){&note, 1}, NULL, &file, &error));
    assert_non_null(strstr(error.message, note.key));
    image_free(&image);
}

TEST(what_is_no_image_is_named_for_what_it_is)
{
    static const char POINTER[] = "version https://git-lfs.github.com/spec/v1\n";
    assert_undecodable("", 0, "empty");
    assert_undecodable("GIF89a", 6, "not a PNG, JPEG");
    assert_undecodable(POINTER, sizeof POINTER, "git lfs pull");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(notes_of_any_length_and_script_are_read_back),
        cmocka_unit_test(a_file_cut_anywhere_is_neither_whole_nor_decoded),
        cmocka_unit_test(one_wrong_bit_among_the_pixels_is_noticed),
        cmocka_unit_test(a_key_that_some_format_could_not_hold_is_refused),
        cmocka_unit_test(what_is_no_image_is_named_for_what_it_is),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
