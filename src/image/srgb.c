/* The sRGB transfer curve, as IEC 61966-2-1 gives it. */
#include "image/srgb.h"

#include "math/elementary.h"

static const double OFFSET = 0.055;
static const double GAMMA = 2.4;

float srgb_to_linear(float encoded)
{
    if (encoded <= SRGB_KNEE * SRGB_SLOPE) {
        return encoded / SRGB_SLOPE;
    }
    return (float)portable_pow((encoded + OFFSET) / (1 + OFFSET), GAMMA);
}

float srgb_from_linear(float linear)
{
    if (linear <= SRGB_KNEE) {
        return linear * SRGB_SLOPE;
    }
    return (float)((1 + OFFSET) * portable_pow(linear, 1 / GAMMA) - OFFSET);
}
