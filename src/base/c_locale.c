/* Numbers to and from text with a decimal point. For the "C" locale, newlocale() allocates nothing. */
#include "base/c_locale.h"

#include <locale.h>
#include <stdio.h>
#include <stdlib.h>

int c_locale_format(char *buffer, size_t size, const char *format, va_list arguments)
{
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    locale_t previous = uselocale(plain);
    int length = vsnprintf(buffer, size, format, arguments);
    uselocale(previous);
    freelocale(plain);
    return length;
}

double c_locale_number(const char *start, const char **end)
{
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    char *stop = NULL;
    double value = strtod_l(start, &stop, plain);
    freelocale(plain);
    if (end) {
        *end = stop;
    }
    return value;
}
