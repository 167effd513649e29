/* The words and numbers of a BVH file. */
#include "load/bvh/scanner.h"

#include <float.h>
#include <string.h>

#include "base/c_locale.h"
#include "base/integer.h"
#include "base/utf8.h"
#include "base/word.h"

enum {
    LONGEST_QUOTE = 40,
    DOS_END_OF_FILE = 0x1a
};

#define NO_BREAK_SPACE "\xc2\xa0"
#define MINUS_SIGN "\xe2\x88\x92"

/* The bytes of the space at `text`, or 0. A line end is not one. */
static size_t space_at(const char *text)
{
    if (*text == ' ' || *text == '\t' || *text == '\f' || *text == '\v' || *text == DOS_END_OF_FILE) {
        return 1;
    }
    return text[0] == NO_BREAK_SPACE[0] && text[1] == NO_BREAK_SPACE[1] ? 2 : 0;
}

static const char *skip_spaces(const char *text)
{
    for (size_t size = space_at(text); size > 0; size = space_at(text)) {
        text += size;
    }
    return text;
}

static bool starts_comment(const char *text)
{
    return text[0] == '#' || (text[0] == '/' && text[1] == '/');
}

static bool ends_word(const char *text)
{
    return space_at(text) || *text == '\n' || *text == '\0' || *text == '{' || *text == '}' ||
           starts_comment(text);
}

char scanner_peek(BvhScanner *scanner)
{
    const char *next = skip_spaces(scanner->next);
    while (*next == '\n' || starts_comment(next)) {
        next = *next == '\n' ? skip_spaces(next + 1) : strchrnul(next, '\n');
    }
    scanner->next = next;
    return *next;
}

bool scanner_take(BvhScanner *scanner, const char *word)
{
    size_t length = strlen(word);
    scanner_peek(scanner);
    if (!word_is(scanner->next, length, word)) {
        return false;
    }
    const char *end = scanner->next + length;
    bool has_colon = *skip_spaces(end) == ':';
    if (!has_colon && !ends_word(end) && !ends_word(word)) {
        return false;
    }
    scanner->next = has_colon ? skip_spaces(end) + 1 : end;
    return true;
}

const char *scanner_name(BvhScanner *scanner)
{
    scanner_peek(scanner);
    const char *start = scanner->next;
    const char *end = start;
    while (*scanner->next && *scanner->next != '\n' && *scanner->next != '{') {
        size_t space = space_at(scanner->next);
        scanner->next += space ? space : 1;
        end = space ? end : scanner->next;
    }
    if (end - start >= 2 && start[0] == '"' && end[-1] == '"') {
        start++;
        end--;
    }
    char *name = IMPORT_SCRATCH(scanner->import, char, (size_t)(end - start) + 1);
    return name ? memcpy(name, start, (size_t)(end - start)) : NULL;
}

bool scanner_number(BvhScanner *scanner, double *value)
{
    char first = scanner_peek(scanner);
    const char *start = scanner->next;
    bool is_typeset = first == MINUS_SIGN[0] && word_after(start, MINUS_SIGN);
    const char *end = NULL;
    double size =
        c_locale_unsigned(start + (is_typeset ? strlen(MINUS_SIGN) : first == '-' || first == '+'), &end);
    if (*end == ',' && word_is_digit(end[1])) {
        return scanner_fail(
            scanner, end,
            "a number has a comma in it; write decimals with a point, and part numbers with spaces");
    }
    /* "1.#INF" and "1.#QNAN" are how Windows prints what is not finite. */
    if (!(size <= FLT_MAX) || !ends_word(end) || *end == '#') {
        return scanner_expected(scanner, "a finite number");
    }
    scanner->next = end;
    *value = is_typeset || first == '-' ? -size : size;
    return true;
}

bool scanner_at_line_end(const BvhScanner *scanner)
{
    const char *next = skip_spaces(scanner->next);
    return *next == '\n' || *next == '\0' || starts_comment(next);
}

Location scanner_locate(const BvhScanner *scanner, const char *at)
{
    Location where = {scanner->import->file->path, 1, 1};
    for (const char *each = scanner->text; each < at && where.line < INT32_MAX && where.column < INT32_MAX;
         each++) {
        bool starts_character = !utf8_continues(*each);
        where.line += *each == '\n';
        where.column = *each == '\n' ? 1 : where.column + starts_character;
    }
    return where;
}

void scanner_set_unexpected(BvhScanner *scanner, const char *what)
{
    if (!scanner_peek(scanner)) {
        (void)scanner_fail(scanner, scanner->next, "expected %s, but the file ends", what);
        return;
    }
    size_t length = strcspn(scanner->next, " \t\n");
    (void)scanner_fail(scanner, scanner->next, "expected %s, but found \"%.*s\"", what,
                       (int)min_size(length, LONGEST_QUOTE), scanner->next);
}
