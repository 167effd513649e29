/* The easing functions of Penner (2002), with the usual constants. */
#ifndef MATH_EASING_H
#define MATH_EASING_H

typedef enum {
    EASING_SINE,
    EASING_QUAD,
    EASING_CUBIC,
    EASING_QUART,
    EASING_QUINT,
    EASING_EXPO,
    EASING_CIRC,
    EASING_BACK,
    EASING_BOUNCE,
    EASING_ELASTIC,
    EASING_FAMILY_COUNT
} EasingFamily;

/* The end of the span that is eased. */
typedef enum {
    EASE_IN,
    EASE_OUT,
    EASE_IN_OUT,
    EASE_END_COUNT
} EasingEnd;

/* Runs from exactly 0 to exactly 1 as `share` does. Back and elastic leave that range on the way. */
double easing_at(EasingFamily family, EasingEnd end, double share);

#endif
