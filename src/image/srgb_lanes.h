/* The sRGB transfer curve over SIMD lanes, for whole pictures. */
#ifndef IMAGE_SRGB_LANES_H
#define IMAGE_SRGB_LANES_H

#include "image/srgb.h"
#include "math/lanes.h"

/* Clips to 0..1 and encodes, to within a tenth of a 16-bit step. The curve is nearly a parabola in the fourth
 * root of the light, so a short least-squares polynomial in that root stands in for the power. */
LANE_INLINE Float srgb_encode_lanes(Float linear)
{
    static const float TERMS[] = {-0.0719867538f, 0.376441817f, -0.865614199f, 1.17758648f,
                                  -1.1383683f,    1.4559276f,   0.124525625f,  -0.0585125103f};
    linear = clamp(linear, 0, 1);
    Float root = square_root(square_root(linear));
    Float curve = splat(TERMS[0]);
#pragma GCC unroll 8
    for (size_t i = 1; i < sizeof TERMS / sizeof TERMS[0]; i++) {
        curve = curve * root + TERMS[i];
    }
    return choose(less(linear, splat(SRGB_KNEE)), linear * SRGB_SLOPE, at_most(curve, 1));
}

#endif
