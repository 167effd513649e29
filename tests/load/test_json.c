/* The JSON parser and the decoding of text. */
#include <string.h>

#include "base/text.h"
#include "load/files/encoding.h"
#include "load/json/json.h"
#include "load/json/strict.h"
#include "support/check.h"

static const Json *parsed(Arena *arena, const char *text)
{
    tw_error error;
    const Json *json = json_parse(arena, arena_text(arena, text), "it.json", &error);
    require_ok(json, error);
    return json;
}

static void assert_broken(const char *text, int line, int column, const char *words)
{
    Arena arena = {0};
    tw_error error;
    require(!json_parse(&arena, arena_text(&arena, text), "it.json", &error));
    if (!strstr(error.message, words) || error.line != line || error.column != column) {
        check_failed(__FILE__, __LINE__, "%s gave %d:%d: %s", text, error.line, error.column, error.message);
    }
    arena_free(&arena);
}

static void assert_decodes(const void *data, size_t size, const char *expected)
{
    Bytes text;
    tw_error error;
    require_ok(encoding_decode(data, size, "it", &text, &error), error);
    assert_string_equal((const char *)text.data, expected);
    assert_int_equal(text.size, strlen(expected));
    free(text.data);
}
#define ASSERT_DECODES(literal, expected) assert_decodes(literal, sizeof(literal) - 1, expected)

TEST(values_know_their_line_and_their_column_in_characters)
{
    Arena arena = {0};
    const Json *root = parsed(&arena, "{\"ü\\n\": 1, /* ∑\n ∑ */ \"b\": [true, \"日本\", null]}");
    const Json *list = json_get(root, "B");
    require(list && list->count == 3);
    assert_int_equal(list->where.line, 2);
    assert_int_equal(list->where.column, 7);
    assert_int_equal(list->items[2].where.column, 25);
    assert_ptr_equal(list->items[2].parent, list);
    assert_string_equal(root->items[0].key, "ü\n");
    arena_free(&arena);
}

TEST(numbers_may_be_written_as_people_type_them)
{
    const double expected[] = {0.5, 2, 3, -1.5, 1000, 30000.0 / 1001, 0.25, 7};
    Arena arena = {0};
    const Json *list =
        parsed(&arena, "[.5, +2, 3., \u22121.5, 1E3, 30000/1001, 1 / 4, 7/* seven */,] // end");
    assert_int_equal(list->count, COUNT_OF(expected));
    for (size_t i = 0; i < COUNT_OF(expected); i++) {
        assert_near(list->items[i].number, expected[i], 0);
    }
    arena_free(&arena);
}

TEST(escapes_become_utf8_and_comment_marks_in_text_stay)
{
    Arena arena = {0};
    assert_string_equal(parsed(&arena, "\"\\u00e4\\ud83d\\ude00\\/\\\\ // /* \"")->string, "ä😀/\\ // /* ");
    arena_free(&arena);
}

TEST(what_is_ambiguous_is_named_at_its_place)
{
    assert_broken("{\"fov\": 35,5}", 1, 12, "decimal comma");
    assert_broken("{\n \u201Ca\u201D: 1}", 2, 2, "curly quote");
    assert_broken("{\"a\u201D: 1}", 1, 2, "curly quote");
    assert_broken("{\"a\": \"x\u201D, \"b\": 1}", 1, 7, "curly quote");
    assert_broken("{'a': 1}", 1, 2, "double quotes");
    assert_broken("{a: 1}", 1, 2, "double quotes");
    assert_broken("{\"a\": 1\n \"b\": 2}", 2, 2, "expected ','");
    assert_broken("{}\n}", 2, 1, "after the end");
    assert_broken("{\"a\": [1,\n", 2, 1, "'[' at line 1, column 7");
    assert_broken("[\"C:\\maps\"]", 1, 5, "backslash");
    assert_broken("[\"\\ud83d\"]", 1, 3, "backslash");
    assert_broken("[\"\\u0000\"]", 1, 3, "backslash");
    assert_broken("[NaN]", 1, 2, "finite");
    assert_broken("[1e999]", 1, 2, "too large");
    assert_broken("[1/0]", 1, 2, "zero");
    assert_broken("[0x10]", 1, 2, "expected a value");
    assert_broken("[1,,2]", 1, 4, "expected a value");
    assert_broken("[1] /* ", 1, 5, "closing */");
    assert_broken(" ", 1, 2, "empty");
}

TEST(nesting_is_allowed_up_to_its_limit_and_no_further)
{
    char text[2 * JSON_MOST_DEPTH + 2] = {0};
    memset(text, '[', JSON_MOST_DEPTH + 1);
    memset(text + JSON_MOST_DEPTH + 1, ']', JSON_MOST_DEPTH);
    Arena arena = {0};
    assert_int_equal(parsed(&arena, text + 1)->count, 1);
    assert_broken(text, 1, JSON_MOST_DEPTH + 1, "nested deeper");
    arena_free(&arena);
}

TEST(random_strings_and_numbers_read_as_cjson_reads_them)
{
    uint64_t seed = 1;
    for (int round = 0; round < 300; round++) {
        Text text = {0};
        text_add(&text, "[\"");
        for (int i = 0; i < 6; i++) {
            seed = seed * 6364136223846793005U + 1442695040888963407U;
            text_format(&text, "\\u%04x", 1 + (unsigned)(seed >> 33) % (i % 2 ? 0xD7FF : 0x7F));
        }
        text_format(&text, "\", %.17ge%d]", (double)(seed >> 40) / 1024 - 8000, (int)(seed >> 58) - 32);
        Arena arena = {0};
        const Json *ours = parsed(&arena, text.data);
        cJSON *theirs = cJSON_Parse(text.data);
        require(theirs);
        assert_string_equal(ours->items[0].string, theirs->child->valuestring);
        assert_near(ours->items[1].number, theirs->child->next->valuedouble, 0);
        cJSON_Delete(theirs);
        arena_free(&arena);
        free(text.data);
    }
}

TEST(strict_json_refuses_what_follows_the_value_and_says_where)
{
    tw_error error;
    cJSON *padded = strict_json_parse("\xEF\xBB\xBF{\"a\": 1} \0\0", 14, "it", &error);
    require_ok(padded, error);
    cJSON_Delete(padded);
    assert_null(strict_json_parse("{}\n{}", 5, "it", &error));
    assert_non_null(strstr(error.message, "after the end"));
    assert_null(strict_json_parse("{\n\"a\": ?, \"b\": 1}", 17, "it", &error));
    assert_int_equal(error.line, 2);
    assert_int_equal(error.column, 6);
}

TEST(every_encoding_and_line_end_gives_the_same_text)
{
    ASSERT_DECODES("\xEF\xBB\xBFx\r\n\xE2\x82\xAC\r", "x\n€\n");
    ASSERT_DECODES("x\r\n\x80\r\x1A", "x\n€\n");
    ASSERT_DECODES("\xFF\xFEx\0\r\0\n\0\xAC\x20\n\0", "x\n€\n");
    ASSERT_DECODES("\xFE\xFF\0x\0\n\x20\xAC\0\n", "x\n€\n");
    ASSERT_DECODES("x\0\x3D\xD8\0\xDE", "x😀");
    ASSERT_DECODES("\0\0\0x\0\x01\xF6\0", "x😀");
    ASSERT_DECODES("\xFF\xFE\0\0x\0\0\0", "x");
    ASSERT_DECODES("\xE4 \xC3\xA4", "ä ä");
    ASSERT_DECODES("", "");
}

TEST(binary_data_is_no_text)
{
    Bytes text;
    tw_error error;
    assert_false(encoding_decode((const uint8_t *)"glTF\2\0\0\0x", 9, "it", &text, &error));
    assert_non_null(strstr(error.message, "not a text file"));
    assert_false(encoding_decode((const uint8_t *)"x\0\x3D\xD8y\0", 6, "it", &text, &error));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(values_know_their_line_and_their_column_in_characters),
        cmocka_unit_test(numbers_may_be_written_as_people_type_them),
        cmocka_unit_test(escapes_become_utf8_and_comment_marks_in_text_stay),
        cmocka_unit_test(what_is_ambiguous_is_named_at_its_place),
        cmocka_unit_test(nesting_is_allowed_up_to_its_limit_and_no_further),
        cmocka_unit_test(random_strings_and_numbers_read_as_cjson_reads_them),
        cmocka_unit_test(strict_json_refuses_what_follows_the_value_and_says_where),
        cmocka_unit_test(every_encoding_and_line_end_gives_the_same_text),
        cmocka_unit_test(binary_data_is_no_text),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
