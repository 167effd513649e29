/* Lists of frames, and the stamps in frame files. */
#include <stdlib.h>

#include "sequence/stamp.h"
#include "support/check.h"

TEST(a_list_has_numbers_ranges_and_steps)
{
    const double expected[] = {7, -2, -1, 0, 2.5, 10, 14, 18, 0, 0.1, 0.2, 0.3, 1e-3};
    tw_frames frames;
    tw_error error;
    require_ok(tw_frames_parse("7, -2..0,2.5,10..20x4 ,0..0.3x0.1,1e-3", &frames, &error), error);
    assert_int_equal(frames.count, sizeof expected / sizeof expected[0]);
    assert_memory_equal(frames.numbers, expected, sizeof expected);
    tw_frames_free(&frames);
}

TEST(what_is_no_list_is_refused)
{
    const char *const lists[] = {"",    "1,",  ",1",   "1..",  "..2", "1-5",     "2..1",       "1..5x0",
                                 "1x2", "nan", "0x10", "1e99", "1 2", "1..3..5", "0..1x1e-300"};
    for (size_t i = 0; i < sizeof lists / sizeof lists[0]; i++) {
        tw_frames frames;
        tw_error error;
        assert_false(tw_frames_parse(lists[i], &frames, &error));
        assert_int_equal(error.status, TW_BAD_INPUT);
    }
}

TEST(any_list_reads_back_from_its_text)
{
    enum {
        COUNT = 40
    };
    const double steps[] = {1, 1, 1, 3, 3, 0, -5, 0.1};
    unsigned seed = 1;
    for (int trial = 0; trial < 200; trial++) {
        double numbers[COUNT] = {-4};
        for (int i = 1; i < COUNT; i++) {
            numbers[i] =
                floor(numbers[i - 1]) + steps[(size_t)rand_r(&seed) % (sizeof steps / sizeof steps[0])];
        }
        char *text = tw_frames_format((tw_frames){numbers, COUNT}, NULL);
        tw_frames frames;
        require(text && tw_frames_parse(text, &frames, NULL) && frames.count == COUNT);
        assert_memory_equal(frames.numbers, numbers, sizeof numbers);
        tw_frames_free(&frames);
        free(text);
    }
}

TEST(a_stamp_keeps_its_stored_form)
{
    const char *stored = "1 fingerprint=000000000000000f00000000000000a0 region=2/8 height=1080";
    const Stamp expected = {{.low = 0xa0, .high = 0xf}, 2, 8, 1080};
    Stamp stamp;
    require(stamp_parse(stored, &stamp) && stamp_equal(&stamp, &expected));
    assert_false(stamp_parse("2 fingerprint=000000000000000f00000000000000a0", &stamp));
    assert_false(
        stamp_parse("1 fingerprint=000000000000000f00000000000000a0 region=9/8 height=1080", &stamp));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_list_has_numbers_ranges_and_steps),
        cmocka_unit_test(what_is_no_list_is_refused),
        cmocka_unit_test(any_list_reads_back_from_its_text),
        cmocka_unit_test(a_stamp_keeps_its_stored_form),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
