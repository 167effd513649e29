/* Powers and logarithms in lanes, to the base e. */
#ifndef MATH_LANES_NATURAL_H
#define MATH_LANES_NATURAL_H

#include "math/lanes_elementary.h"

/* Never below the least normal float. */
LANE_INLINE Float power_of_e(Float exponent)
{
    return power_of_2(exponent * 1.44269504f);
}

LANE_INLINE Float3 power_of_e3(Float3 exponents)
{
    return (Float3){power_of_e(exponents.x), power_of_e(exponents.y), power_of_e(exponents.z)};
}

/* For positive values. */
LANE_INLINE Float log_base_e(Float value)
{
    return log_base_2(value) * 0.693147181f;
}

#endif
