/* Building text, the same in every locale. */
#ifndef BASE_TEXT_H
#define BASE_TEXT_H

#include <stddef.h>

#include "base/error.h"

/* Empty when zeroed. After a failed allocation it ignores additions, so check `failed` once at the end.
 * `data` is NULL until something is added, and ends in a zero byte after that. Release with free(data). */
typedef struct {
    char *data;
    size_t size;
    size_t capacity;
    bool failed;
} Text;

void text_add_bytes(Text *text, const void *bytes, size_t size);
void text_add(Text *text, const char *more);

/* Formats as printf does in the "C" locale. */
void text_format(Text *text, const char *format, ...) PRINTF_LIKE(2, 3);

/* Few digits that read back as the same number; "null" if it is not finite, as JSON has no other word. */
void text_add_float(Text *text, float value);
void text_add_double(Text *text, double value);

/* A quoted JSON string. Bytes that are not UTF-8 become U+FFFD. */
void text_add_json(Text *text, const char *string);

/* Escaped for the text or an attribute of XML and HTML. What XML forbids becomes U+FFFD. */
void text_add_markup(Text *text, const char *string);

#endif
