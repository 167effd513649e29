/* Scans the words of JSON, and says what is wrong with those that are not. */
#include "load/json/scanner.h"

#include <math.h>
#include <string.h>

#include "base/c_locale.h"
#include "base/integer.h"
#include "base/utf8.h"
#include "base/word.h"
#include "load/files/encoding.h"

#define DIGITS "0123456789"
#define WORD_LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_" DIGITS
#define MINUS_SIGN "\u2212"

enum {
    ESCAPE_SIZE = 6, /* \uXXXX */
    LONGEST_SHOWN = 40
};

/* Spaces that come with text copied from a page: no-break, narrow, thin, ideographic and invisible ones. */
static const char *const WIDE_SPACES[] = {"\u00A0", "\u202F", "\u2009", "\u3000", "\u200B", "\uFEFF", NULL};
static const char *const CURLY_QUOTES[] = {"\u201C", "\u201D", "\u201E", "\u2018",
                                           "\u2019", "\u00AB", "\u00BB", NULL};

/* The length of the one of `choices` that starts `text`, or 0. */
static size_t match(const char *text, const char *const *choices)
{
    for (; (unsigned char)*text >= 0x80 && *choices; choices++) {
        if (word_after(text, *choices)) {
            return strlen(*choices);
        }
    }
    return 0;
}

Location json_scanner_place(const JsonScanner *scanner)
{
    return (Location){scanner->file, scanner->line, (int)(scanner->at - scanner->line_start) + 1};
}

static void skip(JsonScanner *scanner, size_t count)
{
    for (; count > 0; count--) {
        char passed = *scanner->at++;
        if (passed == '\n') {
            scanner->line++;
            scanner->line_start = scanner->at;
        } else if (utf8_continues(passed)) {
            scanner->line_start++;
        }
    }
}

bool json_skip_space(JsonScanner *scanner)
{
    for (size_t length = 1; length; skip(scanner, length)) {
        const char *at = scanner->at;
        if (*at == ' ' || (*at >= '\t' && *at <= '\r')) {
            length = 1;
        } else if (at[0] == '/' && at[1] == '/') {
            length = strcspn(at, "\n");
        } else if (at[0] == '/' && at[1] == '*') {
            const char *end = at + 2;
            while (*end && (end[0] != '*' || end[1] != '/')) {
                end++;
            }
            if (!*end) {
                return fail_at(scanner->error, json_scanner_place(scanner), "this comment has no closing */");
            }
            length = (size_t)(end - at) + 2;
        } else {
            length = match(at, WIDE_SPACES);
        }
    }
    return true;
}

/* The unit of "\uXXXX", or 0. */
static uint32_t escaped_unit(const char *at)
{
    char digits[ESCAPE_SIZE - 1] = {0};
    if (at[0] != '\\' || at[1] != 'u') {
        return 0;
    }
    strncpy(digits, at + 2, sizeof digits - 1);
    return strspn(digits, DIGITS "abcdefABCDEF") == sizeof digits - 1 ? (uint32_t)strtoul(digits, NULL, 16)
                                                                      : 0;
}

static bool scan_escape(JsonScanner *scanner, char **to)
{
    static const char LETTERS[] = "\"\\/bfnrt";
    static const char MEANINGS[] = "\"\\/\b\f\n\r\t";
    const char *letter = scanner->at[1] ? strchr(LETTERS, scanner->at[1]) : NULL;
    if (letter) {
        skip(scanner, 2);
        *(*to)++ = MEANINGS[letter - LETTERS];
        return true;
    }
    uint32_t code = escaped_unit(scanner->at);
    uint32_t pair = code ? encoding_join_surrogates(code, escaped_unit(scanner->at + ESCAPE_SIZE)) : 0;
    if (!pair && !encoding_is_character(code)) {
        return fail_at(scanner->error, json_scanner_place(scanner),
                       "this backslash starts no valid escape; in a path, write / or \\\\");
    }
    skip(scanner, pair ? 2 * ESCAPE_SIZE : ESCAPE_SIZE);
    *to += utf8_encode(pair ? pair : code, *to);
    return true;
}

bool json_scan_string(JsonScanner *scanner, const char **string)
{
    Location start = json_scanner_place(scanner);
    bool has_curly_quote = false;
    char *to = ++scanner->at;
    *string = to;
    while (*scanner->at != '"') {
        char next = *scanner->at;
        if (next == '\0' || next == '\n') {
            return fail_at(scanner->error, start, "this text has no closing quote%s",
                           has_curly_quote ? "; a curly quote does not count, so write a straight one" : "");
        }
        if (next != '\\') {
            has_curly_quote |= match(scanner->at, CURLY_QUOTES) != 0;
            skip(scanner, 1);
            *to++ = next;
        } else if (!scan_escape(scanner, &to)) {
            return false;
        }
    }
    scanner->at++;
    *to = '\0';
    if (has_curly_quote && strspn(scanner->at, WORD_LETTERS "#")) {
        return fail_at(scanner->error, start, "a curly quote does not close this text; write a straight one");
    }
    return true;
}

static const char *skip_digits(const char *at)
{
    while (word_is_digit(*at)) {
        at++;
    }
    return at;
}

static const char *scan_decimal(const char *text, double *number)
{
    size_t wide_sign = word_after(text, MINUS_SIGN) ? strlen(MINUS_SIGN) : 0;
    const char *start = text + (wide_sign ? wide_sign : *text == '-' || *text == '+');
    const char *end = skip_digits(start);
    bool has_point = *end == '.';
    end = has_point ? skip_digits(end + 1) : end;
    if (end - start == has_point || word_lower(*end) == 'x') {
        return NULL;
    }
    double magnitude = c_locale_number(start, &end);
    *number = wide_sign || *text == '-' ? -magnitude : magnitude;
    return end;
}

const char *json_scan_number(const char *text, double *number)
{
    const char *end = scan_decimal(text, number);
    if (!end) {
        return NULL;
    }
    const char *slash = end + strspn(end, " ");
    double divisor = 1;
    const char *fraction_end =
        *slash == '/' ? scan_decimal(slash + 1 + strspn(slash + 1, " "), &divisor) : NULL;
    *number = divisor != 0 && isfinite(divisor) ? *number / divisor : INFINITY;
    return fraction_end ? fraction_end : end;
}

bool json_scan_scalar(JsonScanner *scanner, Json *json)
{
    if (*scanner->at == '"') {
        json->type = JSON_STRING;
        return json_scan_string(scanner, &json->string);
    }
    const char *end = json_scan_number(scanner->at, &json->number);
    if (end) {
        json->type = JSON_NUMBER;
        if (!isfinite(json->number)) {
            return fail_at(scanner->error, json_scanner_place(scanner),
                           "this number is too large, or divides by zero");
        }
        skip(scanner, (size_t)(end - scanner->at));
        return true;
    }
    size_t length = strspn(scanner->at, WORD_LETTERS);
    json->boolean = word_is(scanner->at, length, "true");
    json->type = json->boolean || word_is(scanner->at, length, "false") ? JSON_BOOL : JSON_NULL;
    if (json->type == JSON_NULL && !word_is(scanner->at, length, "null")) {
        json_set_unexpected(scanner, "a value");
        return false;
    }
    scanner->at += length;
    return true;
}

void json_set_unexpected(const JsonScanner *scanner, const char *expected)
{
    const char *at = scanner->at;
    const char *unsigned_at = at + (*at == '-');
    size_t letters = strspn(unsigned_at, WORD_LETTERS);
    const char *cause = "";
    if (match(at, CURLY_QUOTES)) {
        cause = "; that is a curly quote, so write a straight one (\")";
    } else if (*at == '\'') {
        cause = "; text takes double quotes, not single ones";
    } else if (*at == '#') {
        cause = "; a comment starts with //, and a colour stands in quotes";
    } else if (word_is(unsigned_at, letters, "nan") || word_is(unsigned_at, letters, "infinity")) {
        cause = "; a number must be finite";
    } else if (letters && expected[0] == 'a' && skip_digits(at) == at) {
        cause = "; text stands in double quotes";
    }
    size_t length = letters ? letters + (*at == '-') : utf8_length(at, strnlen(at, 4));
    if (*at) {
        error_set(scanner->error, TW_BAD_INPUT, json_scanner_place(scanner),
                  "expected %s, but found '%.*s'%s", expected, (int)min_size(length, LONGEST_SHOWN), at,
                  cause);
    } else {
        error_set(scanner->error, TW_BAD_INPUT, json_scanner_place(scanner), "expected %s, but the file ends",
                  expected);
    }
}
