/* Floats as decimal text, many times faster than printf, which would be most of the time of `eval`. */
#ifndef BASE_DECIMAL_H
#define BASE_DECIMAL_H

#include <stddef.h>

enum {
    DECIMAL_SIZE = 16 /* "-0.000123456789" */
};

/* Few digits that read back as the same float, or "null" if it is not finite. Returns their length, and adds
 * no zero byte. */
size_t decimal_format(float value, char text[DECIMAL_SIZE]);

#endif
