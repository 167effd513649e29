/* Parses text FBX: "Name: value, value { records }", with comments after a semicolon. */
#include <string.h>

#include "base/c_locale.h"
#include "base/word.h"
#include "load/fbx/parse.h"
#include "load/files/encoding.h"

typedef struct {
    Import *import;
    const char *start;
    const char *at; /* the text ends with a zero byte */
    ARRAY(FbxValue) values;
    ARRAY(double) numbers;
} FbxTextParser;

static bool fail_expecting(const FbxTextParser *parser, const char *expected)
{
    Location where = {parser->import->file->path, 1, 1};
    for (const char *at = parser->start; at < parser->at; at++) {
        where.column = *at == '\n' ? 1 : where.column + 1;
        where.line += *at == '\n';
    }
    error_set(import_first_error(parser->import), TW_BAD_INPUT, where, "%s: %s must come here",
              *parser->at ? "this is not FBX" : "it is cut short", expected);
    return false;
}

/* Returns the character after the spaces and comments. */
static char skip_space(FbxTextParser *parser)
{
    for (;; parser->at++) {
        if (*parser->at == ';') {
            parser->at += strcspn(parser->at, "\r\n");
        }
        if (*parser->at == '\0' || (unsigned char)*parser->at > ' ') {
            return *parser->at;
        }
    }
}

static bool skip_mark(FbxTextParser *parser, char mark)
{
    bool is_there = skip_space(parser) == mark;
    parser->at += is_there;
    return is_there;
}

static size_t word_length(const char *word)
{
    size_t length = 0;
    while ((unsigned char)word[length] > ' ' && word[length] != ',' && word[length] != ':' &&
           word[length] != '{' && word[length] != '}' && word[length] != ';' && word[length] != '"') {
        length++;
    }
    return length;
}

static bool is_at_name(const FbxTextParser *parser)
{
    const char *after = parser->at + word_length(parser->at);
    return after[strspn(after, " \t")] == ':';
}

/* A lone letter counts as its code. What programs write for infinity and NaN, such as "1.#INF", is NaN. */
static FbxValue take_word(FbxTextParser *parser)
{
    enum {
        MOST_WHOLE_DIGITS = 19
    };
    const char *word = parser->at;
    parser->at += word_length(word);
    bool is_negative = *word == '-';
    const char *digits = word + (is_negative || *word == '+');
    const char *end = digits;
    uint64_t whole = 0;
    for (; word_is_digit(*end) && end - digits < MOST_WHOLE_DIGITS; end++) {
        whole = 10 * whole + (uint64_t)(*end - '0');
    }
    if (end == parser->at && end > digits) {
        return (FbxValue){FBX_INTEGER, .integer = (int64_t)(is_negative ? 0 - whole : whole)};
    }
    if (parser->at == word + 1) {
        return (FbxValue){FBX_INTEGER, .integer = *word};
    }
    double real = c_locale_unsigned(digits, &end);
    return (FbxValue){FBX_REAL, .real = end != parser->at ? NAN : is_negative ? -real : real};
}

static bool take_string(FbxTextParser *parser, FbxValue *value)
{
    static const struct {
        const char *code;
        char character;
    } ESCAPES[] = {{"&quot;", '"'}, {"&cr;", '\r'}, {"&lf;", '\n'}};
    const char *from = parser->at + 1;
    parser->at = from + strcspn(from, "\"");
    if (*parser->at != '"' || parser->at - from > UINT32_MAX) {
        return fail_expecting(parser, "the end of a string");
    }
    char *text = IMPORT_SCRATCH(parser->import, char, (size_t)(parser->at - from) + 1);
    *value = (FbxValue){FBX_TEXT, .text = text};
    for (; text && from < parser->at; value->size++) {
        size_t length = 1;
        text[value->size] = *from;
        for (size_t i = 0; *from == '&' && i < COUNT_OF(ESCAPES); i++) {
            if (strncmp(from, ESCAPES[i].code, strlen(ESCAPES[i].code)) == 0) {
                text[value->size] = ESCAPES[i].character;
                length = strlen(ESCAPES[i].code);
            }
        }
        from += length;
    }
    parser->at++;
    return text != NULL;
}

static const void *keep_copy(Import *import, const void *items, size_t count, size_t size)
{
    void *copy = import_new(import, &import->scratch, count, size);
    return copy && count > 0 ? memcpy(copy, items, count * size) : copy;
}

/* "*3 { a: 1,2,3 }". The count is not relied on. */
static bool take_array(FbxTextParser *parser, FbxValue *value)
{
    parser->at += word_length(parser->at);
    if (!skip_mark(parser, '{')) {
        return fail_expecting(parser, "\"{\"");
    }
    if (skip_mark(parser, 'a') && !skip_mark(parser, ':')) {
        return fail_expecting(parser, "\":\"");
    }
    parser->numbers.count = 0;
    while (!skip_mark(parser, '}')) {
        const char *before = parser->at;
        FbxValue number = take_word(parser);
        if (parser->at == before) {
            return fail_expecting(parser, "a number or \"}\"");
        }
        if (!ARRAY_PUSH(&parser->numbers, number.type == FBX_REAL ? number.real : (double)number.integer)) {
            return import_fail_memory(parser->import);
        }
        (void)skip_mark(parser, ',');
    }
    FbxNumbers numbers = {
        keep_copy(parser->import, parser->numbers.items, parser->numbers.count, sizeof(double)),
        parser->numbers.count};
    *value = (FbxValue){FBX_NUMBERS, .numbers = keep_copy(parser->import, &numbers, 1, sizeof numbers)};
    return !parser->import->failed;
}

static bool take_values(FbxTextParser *parser, FbxRecord *record)
{
    parser->values.count = 0;
    (void)skip_mark(parser, ',');
    do {
        char first = skip_space(parser);
        FbxValue value;
        if (first == '"' || first == '*') {
            if (!(first == '"' ? take_string(parser, &value) : take_array(parser, &value))) {
                return false;
            }
        } else if (word_length(parser->at) > 0 && !is_at_name(parser)) {
            value = take_word(parser);
        } else {
            break;
        }
        if (!ARRAY_PUSH(&parser->values, value)) {
            return import_fail_memory(parser->import);
        }
    } while (skip_mark(parser, ','));
    record->value_count = parser->values.count;
    record->values = keep_copy(parser->import, parser->values.items, parser->values.count, sizeof(FbxValue));
    return record->values != NULL;
}

static bool take_records(FbxTextParser *parser, FbxRecord **link, int depth)
{
    if (depth > FBX_MOST_DEPTH) {
        return import_fail(parser->import, "its records are nested more than %d deep", FBX_MOST_DEPTH);
    }
    while (depth == 0 ? skip_space(parser) != '\0' : !skip_mark(parser, '}')) {
        size_t length = word_length(parser->at);
        if (length == 0 || !is_at_name(parser)) {
            return fail_expecting(parser,
                                  depth == 0 ? "a name and a colon" : "a name and a colon, or \"}\",");
        }
        FbxRecord *record = IMPORT_SCRATCH(parser->import, FbxRecord, 1);
        char *name = IMPORT_SCRATCH(parser->import, char, length + 1);
        if (!record || !name) {
            return false;
        }
        record->name = memcpy(name, parser->at, length);
        parser->at = strchr(parser->at, ':') + 1;
        if (!take_values(parser, record) ||
            (skip_mark(parser, '{') && !take_records(parser, &record->children, depth + 1))) {
            return false;
        }
        *link = record;
        link = &record->next;
    }
    return true;
}

bool fbx_parse_text(Import *import, FbxTree *tree)
{
    const int USUAL_VERSION = 7400;
    const LoadedFile *file = import->file;
    Bytes text = {0};
    tw_error error;
    if (!encoding_decode(file->data, file->size, file->path, &text, &error)) {
        return import_fail_from(import, &error);
    }
    FbxTextParser parser = {
        .import = import, .start = (const char *)text.data, .at = (const char *)text.data};
    bool ok = take_records(&parser, &tree->root.children, 0);
    free(text.data);
    free(parser.values.items);
    free(parser.numbers.items);
    const FbxRecord *version = fbx_child(fbx_child(&tree->root, "FBXHeaderExtension"), "FBXVersion");
    tree->version = (int64_t)fbx_index(fbx_number(version, 0, USUAL_VERSION), INT32_MAX);
    tree->is_text = true;
    return ok;
}
