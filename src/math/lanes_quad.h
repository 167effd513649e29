/* One Vec4 across the lanes, for code outside kernels/, which always has four. */
#ifndef MATH_LANES_QUAD_H
#define MATH_LANES_QUAD_H

#include "math/lanes_elementary.h"

_Static_assert(LANES == 4, "a pixel's four channels fill the lanes");

LANE_INLINE Float lanes_of(Vec4 value)
{
    return (Float){value.x, value.y, value.z, value.w};
}

LANE_INLINE Vec4 vec4_of(Float lanes)
{
    return (Vec4){lanes[0], lanes[1], lanes[2], lanes[3]};
}

#endif
