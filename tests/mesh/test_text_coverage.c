/* Text as pixels. */
#include <math.h>
#include <stdlib.h>

#include "mesh/text/coverage.h"
#include "support/check.h"

static double ink_of(const char *text, float em, TextCoverage *size)
{
    tw_error error;
    require_ok(text_coverage(text, em, size, &error), error);
    double ink = 0;
    for (int i = 0; i < size->width * size->height; i++) {
        ink += size->values[i];
    }
    free(size->values);
    return ink;
}

/* The font's I is a rectangle of 202 by 1493 units, with 2048 to the em. */
TEST(a_letter_covers_its_own_area)
{
    TextCoverage size;
    assert_true(fabs(ink_of("I", 20.48f, &size) - 2.02 * 14.93) < 1e-3);
}

TEST(a_line_is_as_high_whatever_it_says_and_a_missing_letter_is_a_box)
{
    TextCoverage empty;
    TextCoverage missing;
    assert_true(ink_of("", 16, &empty) == 0);
    assert_true(ink_of("\xF4\x8F\xBF\xBD\xFF", 16, &missing) > 10);
    assert_int_equal(empty.height, missing.height);
    assert_int_equal(empty.baseline, missing.baseline);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_letter_covers_its_own_area),
        cmocka_unit_test(a_line_is_as_high_whatever_it_says_and_a_missing_letter_is_a_box),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
