/* The escapes of URIs. */
#include "load/asset/uri.h"

#include <string.h>

static int digit_in(const char *digits, char character)
{
    const char *found = character ? strchr(digits, character) : NULL;
    return found ? (int)(found - digits) : -1;
}

static int hexadecimal_digit(char character)
{
    int lower = digit_in("0123456789abcdef", character);
    return lower >= 0 ? lower : digit_in("0123456789ABCDEF", character);
}

/* A "%" that starts no escape stands for itself, since some exporters escape nothing. */
char *uri_unescape(Import *import, const char *text, size_t *size)
{
    char *plain = IMPORT_SCRATCH(import, char, strlen(text) + 1);
    for (*size = 0; plain && *text; ++*size) {
        int high = *text == '%' ? hexadecimal_digit(text[1]) : -1;
        int low = high >= 0 ? hexadecimal_digit(text[2]) : -1;
        plain[*size] = (char)(low >= 0 ? 16 * high + low : *text);
        text += low >= 0 ? 3 : 1;
    }
    return plain;
}
