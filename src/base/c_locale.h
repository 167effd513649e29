/* Numbers to and from text with a decimal point, whatever locale the host program chose. */
#ifndef BASE_C_LOCALE_H
#define BASE_C_LOCALE_H

#include <stdarg.h>
#include <stddef.h>

/* As vsnprintf. */
int c_locale_format(char *buffer, size_t size, const char *format, va_list arguments)
    __attribute__((format(printf, 3, 0)));

/* As strtod. `end` may be NULL. */
double c_locale_number(const char *start, const char **end);

/* A decimal number with no sign, or NaN if there is none. It is for files that hold very many. */
double c_locale_unsigned(const char *start, const char **end);

#endif
