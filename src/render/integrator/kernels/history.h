/* What a path remembers of its bounces: for the limits on each kind, glossy filtering, the caustics switches,
 * visibility by kind of ray, and the light path node. Only a frame that `tracks_history` keeps it. */
#ifndef RENDER_INTEGRATOR_KERNELS_HISTORY_H
#define RENDER_INTEGRATOR_KERNELS_HISTORY_H

#include "render/material/kernels/bsdf.h"

typedef struct {
    Int flags;  /* the ScatterFlag bits of its last ray, HISTORY_ENDS, and the transparent depth above them */
    Int depths; /* three counts of DEPTH_BITS each, by DepthKind */
    Float least_density; /* of the directions that it took */
} PathHistory;

typedef enum {
    DEPTH_DIFFUSE,
    DEPTH_GLOSSY,
    DEPTH_TRANSMISSION
} DepthKind;

enum {
    HISTORY_ENDS = 128, /* it is past a limit, so it takes the light of the next surface and no more */
    HISTORY_TRANSPARENT_SHIFT = 8,
    DEPTH_BITS = 10,
    DEEPEST = (1 << DEPTH_BITS) - 1 /* where the counts stop */
};

LANE_INLINE PathHistory history_begin(void)
{
    return (PathHistory){splat_int(SCATTER_CAMERA), splat_int(0), splat(FAR_AWAY)};
}

LANE_INLINE Int history_depth(const PathHistory *history, DepthKind kind)
{
    return history->depths >> (DEPTH_BITS * (int)kind) & DEEPEST;
}

LANE_INLINE Int history_transparent_depth(const PathHistory *history)
{
    return history->flags >> HISTORY_TRANSPARENT_SHIFT;
}

/* One of SCATTER_DIFFUSE, SCATTER_GLOSSY and SCATTER_TRANSMISSION, or 0 for a camera ray. The first two stand
 * for reflections alone. */
LANE_INLINE Int history_ray_kind(const PathHistory *history)
{
    return choose_int(has_bits(history->flags, SCATTER_TRANSMISSION), splat_int(SCATTER_TRANSMISSION),
                      history->flags & (SCATTER_DIFFUSE | SCATTER_GLOSSY));
}

LANE_INLINE void history_add_bounce(PathHistory *history, const RenderSettings *settings,
                                    const BsdfSample *next, Mask is_through)
{
    Int flags = choose_int(next->is_diffuse, splat_int(SCATTER_DIFFUSE),
                           choose_int(next->is_singular, splat_int(SCATTER_GLOSSY | SCATTER_SINGULAR),
                                      splat_int(SCATTER_GLOSSY))) |
                choose_int(is_through, splat_int(SCATTER_TRANSMISSION), splat_int(SCATTER_REFLECTION));
    Int shift = choose_int(is_through, splat_int(DEPTH_BITS * DEPTH_TRANSMISSION),
                           choose_int(next->is_diffuse, splat_int(DEPTH_BITS * DEPTH_DIFFUSE),
                                      splat_int(DEPTH_BITS * DEPTH_GLOSSY)));
    Int limit = choose_int(is_through, splat_int(settings->transmission_bounces),
                           choose_int(next->is_diffuse, splat_int(settings->diffuse_bounces),
                                      splat_int(settings->glossy_bounces)));
    Int depth = history->depths >> shift & DEEPEST;
    history->depths += choose_int(less_int(depth, splat_int(DEEPEST)), splat_int(1) << shift, splat_int(0));
    history->flags = (history->flags & -(1 << HISTORY_TRANSPARENT_SHIFT)) |
                     choose_int(less_int(depth, limit), flags, flags | HISTORY_ENDS);
    history->least_density =
        choose(next->is_singular, history->least_density, minimum(next->density, history->least_density));
}

/* Glossy filtering: the least alpha of a microfacet lobe. It grows as the path so far gets less likely. */
LANE_INLINE Float history_least_alpha(const PathHistory *history, const RenderSettings *settings)
{
    if (!(settings->filter_glossy > 0)) {
        return splat(0);
    }
    return square_root(at_least(1 - history->least_density / settings->filter_glossy, 0)) / 2;
}

/* The lobes that would make caustics which are switched off: SCATTER_GLOSSY and SCATTER_TRANSMISSION bits. */
LANE_INLINE Int history_banned_lobes(const PathHistory *history, const RenderSettings *settings)
{
    int32_t banned = (settings->reflective_caustics ? 0 : SCATTER_GLOSSY) |
                     (settings->refractive_caustics ? 0 : SCATTER_TRANSMISSION);
    return choose_int(has_bits(history->flags, SCATTER_DIFFUSE), splat_int(banned), splat_int(0));
}

#endif
