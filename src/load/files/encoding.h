/* Text files as editors save them. */
#ifndef LOAD_FILES_ENCODING_H
#define LOAD_FILES_ENCODING_H

#include "base/file.h"

/* Turns UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, or else Windows-1252, into UTF-8 whose
 * lines end in "\n". A zero byte follows the text, and none is inside it. Release with free(text->data). */
bool encoding_decode(const uint8_t *data, size_t size, const char *file, Bytes *text, tw_error *error);

/* The character that two UTF-16 units make; 0 if they are no pair. */
uint32_t encoding_join_surrogates(uint32_t high, uint32_t low);

/* False for zero, half of a pair, and what is past the end of Unicode. */
bool encoding_is_character(uint32_t code);

#endif
