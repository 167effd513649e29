/* Tracing rays through transparent surfaces. */
#include "render/integrator/kernels/visibility.h"

#include "render/material/kernels/material_values.h"
#include "render/sampling/kernels/sampler.h"

/* The alpha of what was hit, read sharply so that cut-outs keep their shape. `beyond` is where to
 * look next. */
static Float alpha_of_hits(const RenderFrame *frame, const Rays *rays, const Hits *hits, Mask active,
                           Float *beyond)
{
    const float LEAST_COSINE = 1e-3f;
    SurfacePoint point;
    surface_point_fetch(&point, frame->geometry, hits->shape, hits->primitive, rays->time, active);
    surface_point_intersect(&point, rays);
    point.blur = splat(0);
    Float distance = maximum(point.distance, rays->near);
    Float doubt = point.margin + (distance + largest(absolute3(rays->origin))) * 0x1p-20f;
    *beyond = distance + doubt / at_least(absolute(dot(rays->direction, point.geometric)), LEAST_COSINE);
    return alpha_at_point(frame, &point, active);
}

static Float3 transparent_visibility(const RenderFrame *frame, Rays rays, ShadowDepth depth, Float3 share,
                                     Mask active)
{
    Int limit = splat_int(frame->settings->transparent_bounces);
    for (; any(active); depth.transparent += 1) {
        Hits hits = trace_closest(&frame->geometry->tracer, &rays, active, RAY_TRANSPARENT_SHADOW, false);
        active &= less_int(splat_int(NONE), hits.shape);
        if (any(active)) {
            Float beyond;
            Float passed = keep(less_int(depth.transparent, limit),
                                1 - alpha_of_hits(frame, &rays, &hits, active, &beyond));
            share = choose3(active, scale(share, passed), share);
            rays.near = beyond;
            active &= positive(largest(share));
        }
    }
    return share;
}

Float3 visibility_at_depth(const RenderFrame *frame, const Rays *rays, const ShadowDepth *depth, Mask active,
                           bool is_coherent)
{
    const Geometry *geometry = frame->geometry;
    Mask is_open = active & mask_not(trace_blocked(&geometry->tracer, rays, active, RAY_SHADOW, is_coherent));
    Float3 share = grey(keep(is_open, splat(1)));
    if (bounds_is_empty(geometry->transparent_bounds)) {
        return share;
    }
    Mask is_near = is_open & crosses_bounds(rays, rays->far, &geometry->transparent_bounds);
    if (any(is_near)) {
        share = transparent_visibility(frame, *rays, *depth, share, is_near);
    }
    return share;
}

LANE_INLINE Mask is_transparent(const Geometry *geometry, const Hits *hits, Mask active)
{
    active &= less_int(splat_int(NONE), hits->shape);
    if (!any(active)) {
        return active;
    }
    Rows objects =
        rows_of(geometry->objects.items, sizeof(RenderObject), choose_int(active, hits->shape, splat_int(0)));
    return active & has_bits((Int)load4(&objects, offsetof(RenderObject, flags)).xyz.x, OBJECT_TRANSPARENT);
}

LANE_INLINE Hits choose_hits(Mask mask, Hits yes, Hits no)
{
    return (Hits){choose_int(mask, yes.shape, no.shape), choose_int(mask, yes.primitive, no.primitive),
                  choose(mask, yes.distance, no.distance)};
}

/* Where some object hides from one kind of bounce, the rays of each kind are traced on their own. */
static Hits closest_by_kind(const Geometry *geometry, const PathState *path, const Rays *rays, Mask active)
{
    static const struct {
        ScatterFlag scattered;
        unsigned kind;
    } KINDS[] = {{SCATTER_DIFFUSE, RAY_DIFFUSE},
                 {SCATTER_GLOSSY, RAY_GLOSSY},
                 {SCATTER_TRANSMISSION, RAY_TRANSMISSION}};
    Hits hits = {.shape = splat_int(NONE)};
    for (size_t i = 0; i < COUNT_OF(KINDS); i++) {
        Mask is_kind = active & has_bits(history_ray_kind(&path->history), (int32_t)KINDS[i].scattered);
        if (any(is_kind)) {
            hits = choose_hits(is_kind, trace_closest(&geometry->tracer, rays, is_kind, KINDS[i].kind, false),
                               hits);
        }
    }
    return hits;
}

LANE_INLINE Hits closest(const Wavefront *wavefront, const PathState *path, const Rays *rays, Mask active)
{
    const Geometry *geometry = wavefront->frame->geometry;
    bool is_camera = wavefront->bounce == 0;
    if (!is_camera && geometry->flags & OBJECT_SELECTIVE) {
        return closest_by_kind(geometry, path, rays, active);
    }
    return trace_closest(&geometry->tracer, rays, active, is_camera ? RAY_CAMERA : RAY_BOUNCE, is_camera);
}

static Hits pass_transparent(const Wavefront *wavefront, PathState *path, Rays *rays, Hits hits, Float number,
                             Mask active)
{
    const RenderFrame *frame = wavefront->frame;
    PathHistory *history = &path->history;
    Int limit = splat_int(frame->settings->transparent_bounces);
    for (; any(active); active = is_transparent(frame->geometry, &hits, active)) {
        Float beyond;
        Float alpha = alpha_of_hits(frame, rays, &hits, active, &beyond);
        active &= less_or_equal(alpha, number);
        number = reuse(number, alpha, 1 - alpha);
        Mask is_too_deep = active & mask_not(less_int(history_transparent_depth(history), limit));
        history->flags = choose_int(is_too_deep, history->flags | HISTORY_ENDS, history->flags);
        active &= mask_not(is_too_deep);
        history->flags =
            choose_int(active, history->flags + (1 << HISTORY_TRANSPARENT_SHIFT), history->flags);
        rays->near = choose(active, beyond, rays->near);
        hits = choose_hits(active, closest(wavefront, path, rays, active), hits);
    }
    return hits;
}

Hits path_first_stop(const Wavefront *wavefront, PathState *path, Rays *rays, Float number, Mask active)
{
    const Geometry *geometry = wavefront->frame->geometry;
    Hits hits = closest(wavefront, path, rays, active);
    if (geometry->flags & OBJECT_TRANSPARENT) {
        active = is_transparent(geometry, &hits, active);
        hits = any(active) ? pass_transparent(wavefront, path, rays, hits, number, active) : hits;
    }
    return hits;
}
