/* Numbers to and from text with a decimal point. For the "C" locale, newlocale() allocates nothing. */
#include "base/c_locale.h"

#include <locale.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/word.h"

enum {
    EXACT_DIGITS = 15 /* a double holds any whole number of this many */
};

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

/* With few digits and no exponent, one division of two exact doubles is correctly rounded (Clinger 1990), and
 * several times quicker than strtod. */
double c_locale_unsigned(const char *start, const char **end)
{
    static const double powers[EXACT_DIGITS + 1] = {1e0, 1e1, 1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                                    1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};
    const char *next = start;
    const char *point = NULL;
    uint64_t digits = 0;
    for (; word_is_digit(*next) || (*next == '.' && !point); next++) {
        point = *next == '.' ? next : point;
        digits = *next == '.' ? digits : 10 * digits + (uint64_t)(*next - '0');
    }
    ptrdiff_t count = next - start - (point ? 1 : 0);
    if (count > EXACT_DIGITS || (count > 0 && (*next == 'e' || *next == 'E'))) {
        return c_locale_number(start, end);
    }
    *end = next;
    return count > 0 ? (double)digits / powers[point ? next - point - 1 : 0] : NAN;
}
