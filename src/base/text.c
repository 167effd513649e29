/* Building text, the same in every locale. */
#include "base/text.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "base/c_locale.h"
#include "base/decimal.h"
#include "base/memory.h"
#include "base/utf8.h"

#define REPLACEMENT_CHARACTER "\xef\xbf\xbd"

static bool make_room(Text *text, size_t more)
{
    text->failed = text->failed || !memory_reserve(&text->data, &text->capacity, text->size + more + 1, 1);
    return !text->failed;
}

void text_add_bytes(Text *text, const void *bytes, size_t size)
{
    if (!make_room(text, size)) {
        return;
    }
    if (size > 0) {
        memcpy(text->data + text->size, bytes, size);
    }
    text->size += size;
    text->data[text->size] = '\0';
}

void text_add(Text *text, const char *more)
{
    text_add_bytes(text, more, strlen(more));
}

void text_format(Text *text, const char *format, ...)
{
    size_t room = 64;
    while (make_room(text, room)) {
        va_list arguments;
        va_start(arguments, format);
        int length = c_locale_format(text->data + text->size, room + 1, format, arguments);
        va_end(arguments);
        text->failed = length < 0;
        if ((size_t)length <= room) {
            text->size += (size_t)length;
            return;
        }
        room = (size_t)length;
    }
}

void text_add_float(Text *text, float value)
{
    char digits[DECIMAL_SIZE];
    text_add_bytes(text, digits, decimal_format(value, digits));
}

void text_add_double(Text *text, double value)
{
    if (!isfinite(value)) {
        text_add(text, "null");
        return;
    }
    size_t start = text->size;
    for (int digits = DBL_DIG; digits <= DBL_DECIMAL_DIG; digits++) {
        text->size = start;
        text_format(text, "%.*g", digits, value == 0 ? 0.0 : value);
        if (text->failed || c_locale_number(text->data + start, NULL) == value) {
            return;
        }
    }
}

typedef void CharacterWriter(Text *text, const char *character, size_t length);

static void add_characters(Text *text, const char *string, CharacterWriter *add_character)
{
    const char *end = string + strlen(string);
    text_add(text, "");
    while (string < end) {
        size_t length = utf8_length(string, (size_t)(end - string));
        if (length) {
            add_character(text, string, length);
        } else {
            text_add(text, REPLACEMENT_CHARACTER);
        }
        string += length ? length : 1;
    }
}

static void add_json_character(Text *text, const char *character, size_t length)
{
    unsigned char first = (unsigned char)*character;
    if (first == '"' || first == '\\') {
        text_format(text, "\\%c", first);
    } else if (first < ' ') {
        text_format(text, "\\u%04x", first);
    } else {
        text_add_bytes(text, character, length);
    }
}

void text_add_json(Text *text, const char *string)
{
    text_add(text, "\"");
    add_characters(text, string, add_json_character);
    text_add(text, "\"");
}

static void add_markup_character(Text *text, const char *character, size_t length)
{
    unsigned char first = (unsigned char)*character;
    bool is_noncharacter = length == 3 && memcmp(character, "\xef\xbf\xbe", 3) >= 0;
    if (strchr("<>&\"'\t\n\r", first)) {
        text_format(text, "&#%d;", first);
    } else if (first < ' ' || is_noncharacter) {
        text_add(text, REPLACEMENT_CHARACTER);
    } else {
        text_add_bytes(text, character, length);
    }
}

void text_add_markup(Text *text, const char *string)
{
    add_characters(text, string, add_markup_character);
}
