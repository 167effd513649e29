/* Elementary functions from SLEEF's "cinz" family, which is bit-identical on every platform. */
#include "math/elementary.h"

#include <sleef.h>

double portable_sin(double x)
{
    return Sleef_cinz_sind1_u10purec(x);
}

double portable_cos(double x)
{
    return Sleef_cinz_cosd1_u10purec(x);
}

double portable_tan(double x)
{
    return Sleef_cinz_tand1_u10purec(x);
}

double portable_acos(double x)
{
    return Sleef_cinz_acosd1_u10purec(x);
}

double portable_atan2(double y, double x)
{
    return Sleef_cinz_atan2d1_u10purec(y, x);
}

double portable_exp(double x)
{
    return Sleef_cinz_expd1_u10purec(x);
}

double portable_expm1(double x)
{
    return Sleef_cinz_expm1d1_u10purec(x);
}

double portable_log(double x)
{
    return Sleef_cinz_logd1_u10purec(x);
}

double portable_pow(double base, double exponent)
{
    return Sleef_cinz_powd1_u10purec(base, exponent);
}
