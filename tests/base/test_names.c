/* Suggestions for unknown names, and the normal form of paths. */
#include <string.h>

#include "base/path.h"
#include "base/suggest.h"
#include "support/check.h"

static void assert_suggests(const char *word, const char *expected)
{
    static const char *const KNOWN[] = {"rotation", "translation", "base_color", "up"};
    Suggestion suggestion = {.word = word};
    for (size_t i = 0; i < COUNT_OF(KNOWN); i++) {
        suggestion_offer(&suggestion, KNOWN[i]);
    }
    assert_string_equal(suggestion_text(&suggestion), expected);
}

TEST(the_nearest_name_is_suggested_or_else_all_are_listed)
{
    assert_suggests("tarnslaton", "; did you mean \"translation\"?");
    assert_suggests("ROTATION", "; did you mean \"rotation\"?");
    assert_suggests("color", "; did you mean \"base_color\"?");
    assert_suggests("x", "; the choices are \"rotation\", \"translation\", \"base_color\", \"up\"");
}

TEST(a_list_of_long_names_is_cut_short)
{
    char name[SUGGESTION_TEXT_SIZE / 3] = {0};
    memset(name, 'n', sizeof name - 1);
    Suggestion suggestion = {.word = "x"};
    for (int i = 0; i < 5; i++) {
        suggestion_offer(&suggestion, name);
    }
    assert_non_null(strstr(suggestion_text(&suggestion), "n\" and more"));
}

TEST(paths_are_normalised_as_python_does_it)
{
    static const char *const CASES[][2] = {
        {"a/./b//c/", "a/b/c"},      {"a/b/../../..", ".."}, {"/../a/..", "/"},
        {"../../a/../b", "../../b"}, {"a/..", "."},          {"", "."},
        {"/a/.b/../..c", "/a/..c"}};
    Arena arena = {0};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        assert_string_equal(path_normalize(&arena, CASES[i][0]), CASES[i][1]);
    }
    arena_free(&arena);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_nearest_name_is_suggested_or_else_all_are_listed),
        cmocka_unit_test(a_list_of_long_names_is_cut_short),
        cmocka_unit_test(paths_are_normalised_as_python_does_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
