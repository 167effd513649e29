/* Numbers and names as text. */
#include <stdlib.h>

#include "base/text.h"
#include "math/random.h"
#include "support/check.h"

TEST(numbers_read_back_as_themselves)
{
    for (uint64_t trial = 0; trial < 2000; trial++) {
        float value = ldexpf(random_unit(trial, 0) - 0.5f, (int)(trial % 80) - 40);
        Text text = {0};
        text_add_float(&text, value);
        require(text.data && strtof(text.data, NULL) == value);
        text.size = 0;
        text_add_double(&text, value / 3.0);
        require(strtod(text.data, NULL) == value / 3.0);
        free(text.data);
    }
}

TEST(names_stay_text_in_json_and_markup)
{
    Text text = {0};
    text_add_json(&text, "a\"\\\n\xc3\xa4\xff");
    text_add_markup(&text, "<b>&\x01");
    assert_string_equal(text.data, "\"a\\\"\\\\\\u000a\xc3\xa4\xef\xbf\xbd\"&#60;b&#62;&#38;\xef\xbf\xbd");
    free(text.data);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(numbers_read_back_as_themselves),
        cmocka_unit_test(names_stay_text_in_json_and_markup),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
