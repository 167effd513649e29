/* SIMD lanes. The files of a kernels/ folder are written once over these types, compiled for each instruction
 * set, and picked at run time. Every operation is exact in IEEE 754, so all widths give the same bits.
 * See math/dispatch.h for how a kernel is declared and chosen. */
#ifndef MATH_LANES_H
#define MATH_LANES_H

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#include "math/dispatch.h"

#if defined(__AVX2__)
#include <immintrin.h>
#elif defined(__x86_64__)
#include <emmintrin.h> /* a tenth of the time to compile */
#else
#include <arm_neon.h>
#endif

#if defined(__AVX512F__)
#define LANES 16
#elif defined(__AVX2__)
#define LANES 8
#else
#define LANES 4
#endif

#define LANE_INLINE static inline __attribute__((always_inline))

/* The arithmetic operators work on these, with a scalar on either side too. */
typedef float Float __attribute__((vector_size(4 * LANES)));
typedef int32_t Int __attribute__((vector_size(4 * LANES)));
typedef uint32_t Uint __attribute__((vector_size(4 * LANES)));

/* One truth value for each lane. Combine them with &, | and mask_not(). */
#if LANES == 16
typedef __mmask16 Mask;
#else
typedef Int Mask;
#endif

LANE_INLINE Float splat(float value)
{
    return value - (Float){0};
}

LANE_INLINE Int splat_int(int32_t value)
{
    return value + (Int){0};
}

LANE_INLINE Float load(const float *from)
{
    Float value;
    memcpy(&value, from, sizeof value);
    return value;
}

LANE_INLINE Int load_int(const int32_t *from)
{
    Int value;
    memcpy(&value, from, sizeof value);
    return value;
}

LANE_INLINE void store(float *to, Float value)
{
    memcpy(to, &value, sizeof value);
}

LANE_INLINE void store_int(int32_t *to, Int value)
{
    memcpy(to, &value, sizeof value);
}

/* 0, 1, 2, … */
LANE_INLINE Int lane_index(void)
{
    static const int32_t INDICES[] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    return load_int(INDICES);
}

LANE_INLINE Float to_float(Int value)
{
    return __builtin_convertvector(value, Float);
}

/* Towards zero. */
LANE_INLINE Int to_int(Float value)
{
    return __builtin_convertvector(value, Int);
}

#if LANES == 16
#include "math/lanes_512.h"
#else
#include "math/lanes_narrow.h"
#endif

LANE_INLINE Mask greater(Float a, Float b)
{
    return less(b, a);
}

LANE_INLINE Mask positive(Float value)
{
    return less(splat(0), value);
}

LANE_INLINE Mask negative(Float value)
{
    return less(value, splat(0));
}

LANE_INLINE Mask has_bits(Int value, int32_t bits)
{
    return mask_not(equal_int(value & bits, splat_int(0)));
}

LANE_INLINE bool any(Mask mask)
{
    return mask_bits(mask) != 0;
}

LANE_INLINE bool all(Mask mask)
{
    return mask_bits(mask) == (1u << LANES) - 1;
}

/* The lanes below `count`. */
LANE_INLINE Mask first_lanes(int count)
{
    return less_int(lane_index(), splat_int(count));
}

LANE_INLINE Mask no_lanes(void)
{
    return first_lanes(0);
}

LANE_INLINE int count_lanes(Mask mask)
{
    return __builtin_popcount(mask_bits(mask));
}

/* The lowest lane of a mask that has one. */
LANE_INLINE int first_lane(Mask mask)
{
    return __builtin_ctz(mask_bits(mask));
}

LANE_INLINE Int choose_int(Mask mask, Int yes, Int no)
{
    return (Int)choose(mask, (Float)yes, (Float)no);
}

/* Zero outside the mask. */
LANE_INLINE Float keep(Mask mask, Float value)
{
    return choose(mask, value, splat(0));
}

LANE_INLINE Int gather_int(const void *table, Int index)
{
    return (Int)gather(table, index);
}

LANE_INLINE Float absolute(Float value)
{
    return (Float)((Int)value & INT32_MAX);
}

/* `value`, negated where `sign` has its sign bit set. */
LANE_INLINE Float times_sign(Float value, Float sign)
{
    return (Float)((Int)value ^ ((Int)sign & INT32_MIN));
}

/* NaN gives `low`. */
LANE_INLINE Float clamp(Float value, float low, float high)
{
    return minimum(maximum(value, splat(low)), splat(high));
}

LANE_INLINE Float at_least(Float value, float low)
{
    return maximum(value, splat(low));
}

LANE_INLINE Float at_most(Float value, float high)
{
    return minimum(value, splat(high));
}

LANE_INLINE Int clamp_int(Int value, Int low, Int high)
{
    value = choose_int(less_int(value, low), low, value);
    return choose_int(less_int(high, value), high, value);
}

LANE_INLINE Float square(Float value)
{
    return value * value;
}

LANE_INLINE Float lerp(Float from, Float to, Float share)
{
    return from + (to - from) * share;
}

/* For values that fit an Int. */
LANE_INLINE Float round_down(Float value)
{
    Float truncated = to_float(to_int(value));
    return truncated - keep(less(value, truncated), splat(1));
}

#endif
