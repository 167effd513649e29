/* Decoding base64. */
#ifndef BASE_BASE64_H
#define BASE_BASE64_H

#include <stdbool.h>
#include <stddef.h>

/* In place. It takes the URL-safe alphabet and line breaks too. `size` becomes that of the bytes, or on
 * failure the place of the character that is not base64. */
bool base64_decode(char *text, size_t *size);

#endif
