/* Elementary functions in lanes, good to about 1e-6. They are polynomials in plain arithmetic, so they give
 * the same bits at every width, and they inline, which a library's vector functions would not. */
#ifndef MATH_LANES_ELEMENTARY_H
#define MATH_LANES_ELEMENTARY_H

#include "math/lanes_vector.h"

/* The cosine and sine of an angle within an eighth of a turn of zero, by their Taylor series. */
LANE_INLINE Float2 small_angle(Float angle)
{
    Float s = angle * angle;
    return (Float2){1 + s * (-1.0f / 2 + s * (1.0f / 24 + s * (-1.0f / 720 + s * (1.0f / 40320)))),
                    angle * (1 + s * (-1.0f / 6 + s * (1.0f / 120 + s * (-1.0f / 5040))))};
}

/* The cosine and sine of an angle that is given in whole turns. */
LANE_INLINE Float2 on_circle(Float turns)
{
    Float quarters = round_down(4 * turns + 0.5f);
    Float2 near = small_angle((4 * turns - quarters) * (PI_F / 2));
    Uint quadrant = (Uint)to_int(quarters);
    Float2 point = choose2(has_bits((Int)quadrant, 1), (Float2){-near.y, near.x}, near);
    Float sign = (Float)(quadrant << 30);
    return (Float2){times_sign(point.x, sign), times_sign(point.y, sign)};
}

/* atan2, in radians. The polynomial is a least-squares fit of the arc tangent from 0 to 1. */
LANE_INLINE Float angle_of(Float y, Float x)
{
    Float ratio = minimum(absolute(x), absolute(y)) / at_least(maximum(absolute(x), absolute(y)), TINY);
    Float s = ratio * ratio;
    Float high = 0.0970935075f + s * (-0.056880893f + s * (0.0225668263f + s * -0.00425740913f));
    Float angle =
        ratio * (0.999999416f + s * (-0.333302224f + s * (0.199511109f + s * (-0.139332294f + s * high))));
    angle = choose(less(absolute(x), absolute(y)), PI_F / 2 - angle, angle);
    return times_sign(choose(negative(x), PI_F - angle, angle), y);
}

/* For positive values. The mantissa m goes through the series of 2 artanh((m − 1) / (m + 1)). */
LANE_INLINE Float log_base_2(Float value)
{
    const uint32_t ROOT_HALF_BITS = 0x3f3504f3;
    Int exponent = (Int)((Uint)value - ROOT_HALF_BITS) >> 23;
    Float mantissa = (Float)((Uint)value - ((Uint)exponent << 23));
    Float t = (mantissa - 1) / (mantissa + 1);
    Float s = t * t;
    return to_float(exponent) + 2.88539008f * t * (1 + s * (1.0f / 3 + s * (1.0f / 5 + s * (1.0f / 7))));
}

LANE_INLINE Float power_of_2(Float exponent)
{
    exponent = clamp(exponent, -126, 126);
    Float whole = round_down(exponent + 0.5f);
    Float t = (exponent - whole) * 0.693147181f;
    Float series =
        1 + t * (1 + t * (1.0f / 2 + t * (1.0f / 6 + t * (1.0f / 24 + t * (1.0f / 120 + t / 720)))));
    return series * (Float)((Uint)(to_int(whole) + 127) << 23);
}

/* 0 below 0, 1 above 1, and an S between. */
LANE_INLINE Float smooth_step(Float value)
{
    Float t = clamp(value, 0, 1);
    return t * t * (3 - 2 * t);
}

#endif
