/* What light sampling and bounce rays share, so that the two can be weighed against each other. */
#ifndef RENDER_LIGHT_KERNELS_LIGHT_SAMPLE_H
#define RENDER_LIGHT_KERNELS_LIGHT_SAMPLE_H

#include "render/frame.h"
#include "render/integrator/kernels/history.h"
#include "trace/kernels/query.h"

/* The density of a direction that only one technique can find: to a point light, or off a mirror. */
#define SINGULAR 1e30f

/* A point that is to be lit. */
typedef struct {
    Float3 position;
    Float3 normal; /* zero where light from both sides counts */
    Float time;
    int bounce;                 /* how often its light will be scattered after it */
    const PathHistory *history; /* of a ray that has left it; NULL for a light sample */
} LightReceiver;

typedef struct {
    Float3 direction;
    Float3 light; /* radiance over density; zero if the sample is lost */
    Float density;
    Float3 end;   /* of the shadow ray to a local light */
    Mask is_lamp; /* see lamps_need_bounces() */
    Int flags;    /* the light's LightFlag bits */
} LightSample;

_Static_assert((int)LIGHT_SEEN_BY_CAMERA == SCATTER_CAMERA && (int)LIGHT_NO_DIFFUSE == SCATTER_DIFFUSE &&
                   (int)LIGHT_NO_GLOSSY == SCATTER_GLOSSY && (int)LIGHT_NO_SINGULAR == SCATTER_SINGULAR &&
                   (int)LIGHT_NO_TRANSMISSION == SCATTER_TRANSMISSION,
               "a ray's flags are tested against a light's");

/* Every LightFlag that some light of the frame has. */
static inline int32_t all_light_flags(const RenderFrame *frame)
{
    return frame->lights.sun_flags | frame->lights.lamp_flags | frame->sky.flags;
}

/* The `bounce` of a receiver that is the camera. */
enum {
    RECEIVER_IS_CAMERA = -1
};

/* Does a light with these flags and this limit show to the ray that left the receiver? */
LANE_INLINE Mask light_shows(int32_t flags, int32_t max_bounces, const LightReceiver *receiver, Float density)
{
    if (receiver->bounce == RECEIVER_IS_CAMERA) {
        return flags & LIGHT_SEEN_BY_CAMERA ? first_lanes(LANES) : no_lanes();
    }
    Int kind = receiver->history ? history_ray_kind(receiver->history) : splat_int(0);
    bool hides_from_rough = flags & LIGHT_SAMPLED_ALONE || receiver->bounce > max_bounces;
    Mask is_rough = less(density, splat(SINGULAR));
    Mask is_hidden = has_bits(kind, flags & LIGHT_NO_LOBES);
    is_hidden |= hides_from_rough ? is_rough : no_lanes();
    is_hidden |= flags & LIGHT_NO_SINGULAR ? mask_not(is_rough) : no_lanes();
    return mask_not(is_hidden);
}

/* The weight of a technique's sample beside another's, by the power heuristic (Veach and Guibas 1995). */
LANE_INLINE Float technique_weight(Float own_density, Float other_density)
{
    return 1 / (1 + square(other_density / at_least(own_density, TINY)));
}

/* Added to a cosine with the receiver's normal: 1 where that is zero. */
LANE_INLINE Float two_sided_bonus(const LightReceiver *receiver)
{
    return keep(less(squared_length(receiver->normal), splat(0.5f)), splat(1));
}

#endif
