/* Arithmetic that gives an answer for every input, as nodes must: what has none is 0. */
#ifndef SHADER_KERNELS_ARITHMETIC_H
#define SHADER_KERNELS_ARITHMETIC_H

#include "math/lanes_elementary.h"

LANE_INLINE Mask is_equal(Float a, Float b)
{
    return less_or_equal(a, b) & less_or_equal(b, a);
}

LANE_INLINE Mask is_not_zero(Float value)
{
    return positive(absolute(value));
}

LANE_INLINE Float one_where(Mask mask)
{
    return keep(mask, splat(1));
}

/* Along x, y or z; zero for any other number. */
LANE_INLINE Float3 unit_axis(int axis)
{
    return splat3(vec3((float)(axis == 0), (float)(axis == 1), (float)(axis == 2)));
}

LANE_INLINE Float saturate(Float value)
{
    return clamp(value, 0, 1);
}

LANE_INLINE Float3 saturate3(Float3 v)
{
    return (Float3){saturate(v.x), saturate(v.y), saturate(v.z)};
}

/* As floorf(), for every value. */
LANE_INLINE Float floor_of(Float value)
{
#if LANES == 16
    return _mm512_roundscale_ps(value, _MM_FROUND_TO_NEG_INF | _MM_FROUND_NO_EXC);
#elif LANES == 8
    return _mm256_floor_ps(value);
#else
    const float FIRST_WITHOUT_FRACTION = 8388608;
    Mask may_have_fraction = less(absolute(value), splat(FIRST_WITHOUT_FRACTION));
    Int signed_floor = (Int)round_down(keep(may_have_fraction, value)) | ((Int)value & INT32_MIN);
    return choose(may_have_fraction, (Float)signed_floor, value);
#endif
}

LANE_INLINE Float fraction_of(Float value)
{
    return value - floor_of(value);
}

LANE_INLINE Float truncated(Float value)
{
    return times_sign(floor_of(absolute(value)), value);
}

/* Towards zero. What does not fit is held at the ends. */
LANE_INLINE Int to_int_held(Float value)
{
    return to_int(clamp(value, -2e9f, 2e9f));
}

LANE_INLINE Float safe_divide(Float a, Float b)
{
    return keep(is_not_zero(b), a / b);
}

LANE_INLINE Float3 safe_divide3(Float3 a, Float3 b)
{
    return (Float3){safe_divide(a.x, b.x), safe_divide(a.y, b.y), safe_divide(a.z, b.z)};
}

LANE_INLINE Float safe_root(Float value)
{
    return square_root(at_least(value, 0));
}

/* The cosine and sine of an angle in radians. A quarter turn is taken off in three parts, of which the first
 * two have few bits, so that large angles keep their precision (Cody and Waite 1980). */
LANE_INLINE Float2 cosine_and_sine(Float angle)
{
    Float quarters = floor_of(angle * (2 / PI_F) + 0.5f);
    Float rest =
        angle - quarters * 1.5703125f - quarters * 4.837512969970703125e-4f - quarters * 7.54978995489e-8f;
    Float2 near = small_angle(clamp(rest, -1, 1));
    Uint quadrant = (Uint)to_int_held(quarters);
    Float2 point = choose2(has_bits((Int)quadrant, 1), (Float2){-near.y, near.x}, near);
    Float sign = (Float)(quadrant << 30);
    return (Float2){times_sign(point.x, sign), times_sign(point.y, sign)};
}

LANE_INLINE Float arc_cosine(Float value)
{
    value = clamp(value, -1, 1);
    return angle_of(square_root((1 - value) * (1 + value)), value);
}

/* For a base from 0 up, and an exponent above 0. */
LANE_INLINE Float positive_power(Float base, Float exponent)
{
    return keep(positive(base), power_of_2(exponent * log_base_2(at_least(base, TINY))));
}

/* A negative base needs a whole exponent. Small whole exponents give exact products. */
#define safe_power KERNEL(safe_power)
Float safe_power(Float base, Float exponent);

/* As fmodf(), with the sign of `a`. */
#define safe_modulo KERNEL(safe_modulo)
Float safe_modulo(Float a, Float b);

#endif
