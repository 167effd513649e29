/* Floats as decimal text. */
#include <float.h>
#include <stdlib.h>
#include <string.h>

#include "base/decimal.h"
#include "support/check.h"

static void assert_written(float value, const char *expected)
{
    char text[DECIMAL_SIZE + 1] = {0};
    decimal_format(value, text);
    assert_string_equal(text, expected);
}

TEST(numbers_come_out_as_they_were_typed)
{
    assert_written(-0.0f, "0");
    assert_written(1, "1");
    assert_written(-9.81f, "-9.81");
    assert_written(1200, "1200");
    assert_written(0.0001f, "0.0001");
    assert_written(1.5e-5f, "1.5e-05");
    assert_written(1e9f, "1e+09");
    assert_written(FLT_MAX, "3.4028235e+38");
    assert_written(NAN, "null");
}

TEST(floats_of_every_size_read_back_exactly)
{
    const uint32_t infinity = 0x7f800000;
    const uint32_t prime_step = 10007;
    for (uint32_t bits = 1; bits < infinity; bits += prime_step) {
        float value;
        memcpy(&value, &bits, sizeof value);
        char text[DECIMAL_SIZE + 1] = {0};
        require(decimal_format(-value, text) <= DECIMAL_SIZE && strtof(text, NULL) == -value);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(numbers_come_out_as_they_were_typed),
        cmocka_unit_test(floats_of_every_size_read_back_exactly),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
