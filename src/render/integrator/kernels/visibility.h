/* Tracing rays through transparent surfaces. */
#ifndef RENDER_INTEGRATOR_KERNELS_VISIBILITY_H
#define RENDER_INTEGRATOR_KERNELS_VISIBILITY_H

#include "render/integrator/kernels/wavefront.h"

/* How far the paths that cast shadow rays have come. */
typedef struct {
    int bounces;
    Int transparent; /* the surfaces that they have passed */
} ShadowDepth;

/* The share of each colour that gets through along shadow rays; 0 outside `is_open`, the rays that nothing
 * opaque blocks. */
#define visibility_at_depth KERNEL(visibility_at_depth)
Float3 visibility_at_depth(const RenderFrame *frame, const Rays *rays, const ShadowDepth *depth,
                           Mask is_open);

LANE_INLINE Float3 visibility(const RenderFrame *frame, const Rays *rays, Mask active, bool is_coherent)
{
    Mask is_blocked = trace_blocked(&frame->geometry->tracer, rays, active, RAY_SHADOW, is_coherent);
    return visibility_at_depth(frame, rays, &(ShadowDepth){1, splat_int(0)}, active & mask_not(is_blocked));
}

enum {
    MOST_PATH_TINTS = 8
};

/* What the transparent surfaces that rays have passed did to their throughput, for the volumes between them.
 * The last entry stands for all later surfaces too. */
typedef struct {
    int count;
    Float distances[MOST_PATH_TINTS];
    Float3 factors[MOST_PATH_TINTS];
} PathTints;

LANE_INLINE Float3 tint_at(const PathTints *tints, Float distance)
{
    Float3 tint = grey(splat(1));
    for (int i = 0; i < tints->count; i++) {
        tint = choose3(less(tints->distances[i], distance), mul(tint, tints->factors[i]), tint);
    }
    return tint;
}

/* The first surface that stops each path's ray; a transparent one does so by the chance of `number`.
 * `rays->near` moves past those that don't, and they tint the path's throughput. That tint is wrong for the
 * lamps in front of them, and `untinted_lamps`, unless NULL, gains the light that makes up for it. `tints` is
 * NULL, or starts empty. `nearest` holds the first hits if the caller has traced them, and is NULL otherwise.
 */
#define path_first_stop KERNEL(path_first_stop)
Hits path_first_stop(const Wavefront *wavefront, PathState *path, Rays *rays, const Hits *nearest,
                     Float number, Mask active, Float3 *untinted_lamps, PathTints *tints);

/* The same for rays of no path, such as those that probe a pixel. */
LANE_INLINE Hits first_stop(const RenderFrame *frame, Rays *rays, Float number, Mask active, RayKind kind)
{
    PathState path = {.history = history_begin()};
    Wavefront wavefront = {.frame = frame, .bounce = kind == RAY_CAMERA ? 0 : 1};
    return path_first_stop(&wavefront, &path, rays, NULL, number, active, NULL, NULL);
}

#endif
