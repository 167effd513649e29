/* What sets a sun, a lamp or the sky apart from a plain one. A plain one has no bit. */
#ifndef RENDER_LIGHT_LIGHT_FLAGS_H
#define RENDER_LIGHT_LIGHT_FLAGS_H

#include "scene/light.h"

typedef enum {
    /* These have the values of the kinds of ray, so that a ray's flags can be tested against them. */
    LIGHT_SEEN_BY_CAMERA = 1,
    LIGHT_NO_DIFFUSE = 4,
    LIGHT_NO_GLOSSY = 8,
    LIGHT_NO_SINGULAR = 16,
    LIGHT_NO_TRANSMISSION = 64,

    LIGHT_NO_SHADOWS = 1 << 7,
    LIGHT_NEGATIVE = 1 << 8,
    LIGHT_BOUNCE_LIMIT = 1 << 9,
    LIGHT_GRAPH = 1 << 10,       /* a graph multiplies its light */
    LIGHT_SPREAD = 1 << 11,      /* an area lamp with a narrowed beam */
    LIGHT_SCALED_CONE = 1 << 12, /* a spot whose beam is stretched */
    LIGHT_COSINE_CONE = 1 << 13, /* a spot that dims with the cosine from its axis */
    LIGHT_INNER_CONE = 1 << 14,  /* a spot that fades as in glTF */
    LIGHT_SKY_DISC = 1 << 15,    /* a sun that only stands for a bright part of the sky */
    LIGHT_READS_PATH = 1 << 16,  /* its graph asks what kind of ray met it */
    LIGHT_NO_VOLUME = 1 << 17,

    LIGHT_NO_LOBES = LIGHT_NO_DIFFUSE | LIGHT_NO_GLOSSY | LIGHT_NO_TRANSMISSION,

    /* Its samples count in full, and bounce rays off rough surfaces pass it by. */
    LIGHT_SAMPLED_ALONE = LIGHT_NO_SINGULAR | LIGHT_NO_SHADOWS | LIGHT_NEGATIVE | LIGHT_NO_VOLUME
} LightFlag;

static inline int32_t light_visibility_flags(LightVisibility visible_to)
{
    return (visible_to.diffuse ? 0 : LIGHT_NO_DIFFUSE) | (visible_to.glossy ? 0 : LIGHT_NO_GLOSSY) |
           (visible_to.transmission ? 0 : LIGHT_NO_TRANSMISSION);
}

#endif
