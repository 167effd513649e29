/* Operations across the lanes of one vector. Their results depend on the width, so they may only steer a
 * search whose outcome does not. */
#ifndef MATH_LANES_ACROSS_H
#define MATH_LANES_ACROSS_H

#include "math/lanes_vector.h"

/* Lane i gets value[index[i]]. */
LANE_INLINE Float permute(Float value, Int index)
{
#if LANES == 16
    return _mm512_permutexvar_ps((__m512i)index, value);
#else
    return pack(index, value);
#endif
}

LANE_INLINE Float3 permute3(Float3 v, Int index)
{
    return (Float3){permute(v.x, index), permute(v.y, index), permute(v.z, index)};
}

/* The least of all lanes, in every lane. */
LANE_INLINE Float least_lane(Float value)
{
#if LANES == 16
    value = minimum(value, _mm512_shuffle_f32x4(value, value, 0x4e));
    value = minimum(value, _mm512_shuffle_f32x4(value, value, 0xb1));
    value = minimum(value, _mm512_permute_ps(value, 0x4e));
    return minimum(value, _mm512_permute_ps(value, 0xb1));
#elif LANES == 8
    value = minimum(value, _mm256_permute2f128_ps(value, value, 1));
    value = minimum(value, _mm256_permute_ps(value, 0x4e));
    return minimum(value, _mm256_permute_ps(value, 0xb1));
#else
    value = minimum(value, (Float){value[2], value[3], value[0], value[1]});
    return minimum(value, (Float){value[1], value[0], value[3], value[2]});
#endif
}

LANE_INLINE Float least_of(Float value, Mask mask)
{
    return least_lane(choose(mask, value, splat(INFINITY)));
}

LANE_INLINE Float greatest_of(Float value, Mask mask)
{
    return -least_of(-value, mask);
}

#endif
