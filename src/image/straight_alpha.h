/* Fits light that has little or no coverage, such as a thin spark's, into a pixel with straight alpha. */
#ifndef IMAGE_STRAIGHT_ALPHA_H
#define IMAGE_STRAIGHT_ALPHA_H

#include "math/lanes_quad.h"

static inline float brightest_channel(Float color)
{
    return max_float(color[0], max_float(color[1], color[2]));
}

/* Is a premultiplied pixel brighter than white of its own coverage, so that straight alpha would clip it? */
static inline bool outshines_alpha(Float light)
{
    return light[3] < 1 && brightest_channel(light) > light[3];
}

/* For such a pixel. `covered` is its display colour with straight alpha, and `over_black` that of its light
 * alone. The alpha rises until a viewer, which blends display values, shows it over black as `over_black`.
 * What is barely brighter than white keeps nearly its own alpha, so that the change has no visible edge. */
static inline Float raise_alpha_to_light(Float light, Float covered, Float over_black)
{
    const float LEAST_ALPHA = 0.5f / 255;
    float held = light[3] / brightest_channel(light);
    Float shown = over_black + (covered * covered[3] - over_black) * (held * held);
    float alpha = max_float(covered[3], brightest_channel(shown));
    if (alpha < LEAST_ALPHA) {
        return covered;
    }
    shown /= alpha;
    shown[3] = alpha;
    return shown;
}

#endif
