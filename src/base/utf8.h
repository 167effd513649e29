/* Characters in UTF-8. */
#ifndef BASE_UTF8_H
#define BASE_UTF8_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Whether a byte belongs to a character that an earlier one started, and so takes no column of its own. */
static inline bool utf8_continues(char byte)
{
    return (byte & 0xC0) == 0x80;
}

/* The length of the character that starts at `bytes`, or 0 if none does within `size` bytes. */
size_t utf8_length(const char *bytes, size_t size);

/* The character whose length utf8_length() gave. */
uint32_t utf8_decode(const char *bytes, size_t length);

/* Writes one character as 1 to 4 bytes, and returns how many. */
size_t utf8_encode(uint32_t code, char *bytes);

#endif
