/* Turns text files, as editors save them, into UTF-8 with one kind of line end. */
#include "load/files/encoding.h"

#include <string.h>

#include "base/byte_order.h"
#include "base/memory.h"
#include "base/utf8.h"

enum {
    BYTE_ORDER_MARK = 0xFEFF,
    DOS_END_OF_FILE = 0x1A
};

/* What Windows-1252 has from 0x80 to 0x9F; the rest is as in Unicode. */
static const uint16_t WINDOWS_1252[32] = {0x20AC, 0x81,   0x201A, 0x192,  0x201E, 0x2026, 0x2020, 0x2021,
                                          0x2C6,  0x2030, 0x160,  0x2039, 0x152,  0x8D,   0x17D,  0x8F,
                                          0x90,   0x2018, 0x2019, 0x201C, 0x201D, 0x2022, 0x2013, 0x2014,
                                          0x2DC,  0x2122, 0x161,  0x203A, 0x153,  0x9D,   0x17E,  0x178};

typedef struct {
    size_t size; /* bytes in a code unit */
    bool is_big_endian;
} CodeUnits;

uint32_t encoding_join_surrogates(uint32_t high, uint32_t low)
{
    bool is_pair = (high & ~0x3FFU) == 0xD800 && (low & ~0x3FFU) == 0xDC00;
    return is_pair ? 0x10000 + ((high & 0x3FF) << 10) + (low & 0x3FF) : 0;
}

bool encoding_is_character(uint32_t code)
{
    return code != 0 && code <= 0x10FFFF && (code & ~0x7FFU) != 0xD800;
}

static uint32_t unit_at(const uint8_t *data, CodeUnits units)
{
    return units.is_big_endian ? big_endian(data, units.size) : little_endian(data, units.size);
}

/* Our formats start with an ASCII character, whose zero bytes give a wide encoding away. */
static CodeUnits detect_units(const uint8_t *data, size_t size)
{
    static const CodeUnits WIDE[] = {{4, false}, {4, true}, {2, false}, {2, true}};
    for (size_t i = 0; i < COUNT_OF(WIDE); i++) {
        uint32_t first = size >= WIDE[i].size ? unit_at(data, WIDE[i]) : 0;
        if (first == BYTE_ORDER_MARK || (first > 0 && first < 0x80)) {
            return WIDE[i];
        }
    }
    return (CodeUnits){1, false};
}

static bool decode_wide(const uint8_t *data, size_t size, CodeUnits units, char *text, size_t *length)
{
    for (size_t at = 0; at + units.size <= size; at += units.size) {
        uint32_t code = unit_at(data + at, units);
        uint32_t pair = units.size == 2 && at + 4 <= size
                            ? encoding_join_surrogates(code, unit_at(data + at + 2, units))
                            : 0;
        if (pair) {
            code = pair;
            at += 2;
        }
        if (code && !encoding_is_character(code)) {
            return false;
        }
        *length += utf8_encode(code, text + *length);
    }
    return true;
}

static size_t count_stray_bytes(const uint8_t *data, size_t size)
{
    size_t stray = 0;
    for (size_t at = 0; at < size;) {
        size_t length = data[at] < 0x80 ? 1 : utf8_length((const char *)data + at, size - at);
        stray += length == 0;
        at += length ? length : 1;
    }
    return stray;
}

/* A byte that is no part of a UTF-8 character is taken as Windows-1252, so a file may even mix the two. */
static size_t decode_mixed(const uint8_t *data, size_t size, char *text)
{
    size_t length = 0;
    for (size_t at = 0; at < size;) {
        size_t count = data[at] < 0x80 ? 1 : utf8_length((const char *)data + at, size - at);
        if (count) {
            memcpy(text + length, data + at, count);
            length += count;
            at += count;
        } else {
            uint32_t code = data[at++];
            length += utf8_encode(code < 0xA0 ? WINDOWS_1252[code - 0x80] : code, text + length);
        }
    }
    return length;
}

/* Drops byte-order marks at the start and padding at the end, and makes every line end one "\n". */
static size_t tidy_lines(char *text, size_t length)
{
    static const char MARK[] = "\xEF\xBB\xBF";
    while (length > 0 && (text[length - 1] == '\0' || text[length - 1] == DOS_END_OF_FILE)) {
        length--;
    }
    text[length] = '\0';
    size_t from = 0;
    while (strncmp(text + from, MARK, sizeof MARK - 1) == 0) {
        from += sizeof MARK - 1;
    }
    if (from == 0 && !memchr(text, '\r', length)) {
        return length;
    }
    size_t to = 0;
    for (; from < length; from++) {
        if (text[from] != '\r') {
            text[to++] = text[from];
        } else if (text[from + 1] != '\n') {
            text[to++] = '\n';
        }
    }
    text[to] = '\0';
    return to;
}

bool encoding_decode(const uint8_t *data, size_t size, const char *file, Bytes *text, tw_error *error)
{
    *text = (Bytes){0};
    CodeUnits units = detect_units(data, size);
    size_t stray = units.size == 1 ? count_stray_bytes(data, size) : 0;
    char *decoded = NEW(char, size + (units.size == 2 ? size / 2 : 2 * stray) + 1);
    if (!decoded) {
        return fail_memory(error);
    }
    size_t length = 0;
    bool is_text = true;
    if (units.size > 1) {
        is_text = decode_wide(data, size, units, decoded, &length);
    } else if (stray) {
        length = decode_mixed(data, size, decoded);
    } else if (size) {
        memcpy(decoded, data, size);
        length = size;
    }
    length = tidy_lines(decoded, length);
    if (!is_text || strlen(decoded) != length) {
        free(decoded);
        return fail_in(error, file, "it is not a text file: it holds %s",
                       is_text ? "zero bytes" : "broken UTF-16 or UTF-32");
    }
    *text = (Bytes){(uint8_t *)decoded, length};
    return true;
}
