/* The easing functions of Penner (2002), with the usual constants. */
#include "math/easing.h"

#include "math/elementary.h"
#include "math/vector.h"

/* Goes a tenth of the way too far. */
#define BACK_OVERSHOOT 1.70158
#define ELASTIC_PERIOD 0.3

/* In and out together take half the time each, and these keep the look of one alone. */
#define BACK_IN_OUT_FACTOR 1.525
#define ELASTIC_IN_OUT_FACTOR 1.5

/* Penner's expo and elastic jump by a thousandth at their start. Ours fade in over this share instead. */
#define FADE_IN_SHARE 0.1

/* Ten doublings that end at 1. */
static double growth(double share)
{
    double fade = fmin(share / FADE_IN_SHARE, 1);
    return fade * (2 - fade) * portable_pow(2, 10 * (share - 1));
}

static double spring(double share, double period)
{
    return growth(share) * portable_cos(2 * PI * (share - 1) / period);
}

/* A fall and three bounces, each half as long and a quarter as high as the one before. */
static double bounce_out(double share)
{
    double time = share * 2.75;
    if (time < 1) {
        return time * time;
    }
    double top = time < 2 ? 1.5 : time < 2.5 ? 2.25 : 2.625;
    double half_width = time < 2 ? 0.5 : time < 2.5 ? 0.25 : 0.125;
    return 1 - half_width * half_width + (time - top) * (time - top);
}

static double ease_in(EasingFamily family, double share, bool is_half)
{
    double square = share * share;
    switch (family) {
    case EASING_SINE:
        return 1 - portable_cos(share * PI / 2);
    case EASING_QUAD:
        return square;
    case EASING_CUBIC:
        return square * share;
    case EASING_QUART:
        return square * square;
    case EASING_QUINT:
        return square * square * share;
    case EASING_EXPO:
        return growth(share);
    case EASING_CIRC:
        return 1 - sqrt(1 - square);
    case EASING_BACK:
        return square * (share + (share - 1) * BACK_OVERSHOOT * (is_half ? BACK_IN_OUT_FACTOR : 1));
    case EASING_BOUNCE:
        return 1 - bounce_out(1 - share);
    default:
        return spring(share, ELASTIC_PERIOD * (is_half ? ELASTIC_IN_OUT_FACTOR : 1));
    }
}

double easing_at(EasingFamily family, EasingEnd end, double share)
{
    if (share <= 0 || share >= 1) {
        return share <= 0 ? 0 : 1;
    }
    if (end == EASE_IN) {
        return ease_in(family, share, false);
    }
    if (end == EASE_OUT) {
        return 1 - ease_in(family, 1 - share, false);
    }
    return share < 0.5 ? ease_in(family, 2 * share, true) / 2 : 1 - ease_in(family, 2 - 2 * share, true) / 2;
}
