/* Floats as decimal text. A double has bits enough to spare for rounding a float to nine digits. */
#include "base/decimal.h"

#include <float.h>
#include <math.h>
#include <stdint.h>
#include <string.h>

#include "base/integer.h"

enum {
    LAST_EXACT_POWER = 22,
    LEAST_PLAIN_EXPONENT = -4 /* as in printf's %g */
};

static const double POWERS[LAST_EXACT_POWER + 1] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                                    1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                                    1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

/* digits · 10^exponent */
typedef struct {
    uint32_t digits;
    int exponent;
} Decimal;

static double times_power(double value, int exponent)
{
    for (; exponent > LAST_EXACT_POWER; exponent -= LAST_EXACT_POWER) {
        value *= POWERS[LAST_EXACT_POWER];
    }
    for (; exponent < -LAST_EXACT_POWER; exponent += LAST_EXACT_POWER) {
        value /= POWERS[LAST_EXACT_POWER];
    }
    return exponent < 0 ? value / POWERS[-exponent] : value * POWERS[exponent];
}

/* Nine digits always read back. Fewer are taken if they do so with a margin for our own rounding. */
static Decimal shorten(float size)
{
    const double log10_of_2 = 0.30103;
    const double margin = 0x1p-48;
    int lead = (int)floor(ilogbf(size) * log10_of_2);
    lead += times_power(size, -lead) >= 10;
    Decimal decimal = {0};
    for (int count = FLT_DIG; count <= FLT_DECIMAL_DIG; count++) {
        decimal.exponent = lead + 1 - count;
        decimal.digits = (uint32_t)llrint(times_power(size, -decimal.exponent));
        double back = times_power(decimal.digits, decimal.exponent);
        if ((float)(back * (1 - margin)) == size && (float)(back * (1 + margin)) == size) {
            break;
        }
    }
    for (; decimal.digits % 10 == 0; decimal.digits /= 10) {
        decimal.exponent++;
    }
    return decimal;
}

/* Writes the digit of each power of ten from `high` down to `low`, with a point after that of `unit`. */
static char *put_places(char *at, Decimal decimal, int high, int low, int unit)
{
    char *end = at + high - low + 1 + (low < unit);
    at = end;
    for (int place = low; place <= high; place++) {
        if (place == unit && low < unit) {
            *--at = '.';
        }
        *--at = (char)('0' + (place < decimal.exponent ? 0 : decimal.digits % 10));
        decimal.digits /= place < decimal.exponent ? 1 : 10;
    }
    return end;
}

size_t decimal_format(float value, char text[DECIMAL_SIZE])
{
    if (!isfinite(value) || value == 0) {
        const char *word = isfinite(value) ? "0" : "null";
        return (size_t)((char *)mempcpy(text, word, strlen(word)) - text);
    }
    char *at = text;
    if (value < 0) {
        *at++ = '-';
    }
    Decimal decimal = shorten(fabsf(value));
    int lead = decimal.exponent;
    for (uint32_t rest = decimal.digits; rest >= 10; rest /= 10) {
        lead++;
    }
    if (lead >= LEAST_PLAIN_EXPONENT && lead < FLT_DECIMAL_DIG) {
        return (size_t)(put_places(at, decimal, max_int(lead, 0), min_int(decimal.exponent, 0), 0) - text);
    }
    at = put_places(at, decimal, lead, decimal.exponent, lead);
    *at++ = 'e';
    *at++ = lead < 0 ? '-' : '+';
    return (size_t)(put_places(at, (Decimal){(uint32_t)(lead < 0 ? -lead : lead), 0}, 1, 0, 0) - text);
}
