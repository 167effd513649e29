/* What light sampling and bounce rays share, so that the two can be weighed against each other. */
#ifndef RENDER_LIGHT_KERNELS_LIGHT_SAMPLE_H
#define RENDER_LIGHT_KERNELS_LIGHT_SAMPLE_H

#include "render/frame.h"
#include "trace/kernels/query.h"

/* The density of a direction that only one technique can find: to a point light, or off a mirror. */
#define SINGULAR 1e30f

/* A point that is to be lit. */
typedef struct {
    Float3 position;
    Float3 normal; /* zero where light from both sides counts */
    Float time;
} LightReceiver;

typedef struct {
    Float3 direction;
    Float3 light; /* radiance over density; zero if the sample is lost */
    Float density;
    Float3 end;   /* of the shadow ray to a local light */
    Mask is_lamp; /* see lamps_need_bounces() */
} LightSample;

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
