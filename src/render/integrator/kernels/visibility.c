/* Tracing rays through surfaces with alpha. */
#include "render/integrator/kernels/visibility.h"

#include "render/material/kernels/material_values.h"
#include "render/sampling/kernels/sampler.h"

/* A ray that has passed this many surfaces stops at the next. */
enum {
    MOST_LAYERS = 256
};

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

static Float transparent_visibility(const RenderFrame *frame, Rays rays, Float share, Mask active)
{
    for (int layer = 0; layer < MOST_LAYERS && any(active); layer++) {
        Hits hits = trace_closest(&frame->geometry->tracer, &rays, active, RAY_TRANSPARENT_SHADOW, false);
        active &= less_int(splat_int(NONE), hits.shape);
        if (any(active)) {
            Float beyond;
            share = choose(active, share * (1 - alpha_of_hits(frame, &rays, &hits, active, &beyond)), share);
            rays.near = beyond;
            active &= positive(share);
        }
    }
    return keep(mask_not(active), share);
}

Float visibility(const RenderFrame *frame, const Rays *rays, Mask active, bool is_coherent)
{
    const Geometry *geometry = frame->geometry;
    Mask is_open = active & mask_not(trace_blocked(&geometry->tracer, rays, active, RAY_SHADOW, is_coherent));
    Float share = keep(is_open, splat(1));
    if (bounds_is_empty(geometry->transparent_bounds)) {
        return share;
    }
    Mask is_near = is_open & crosses_bounds(rays, rays->far, &geometry->transparent_bounds);
    if (any(is_near)) {
        share = transparent_visibility(frame, *rays, share, is_near);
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

Hits first_stop(const RenderFrame *frame, Rays *rays, Float number, Mask active, RayKind kind)
{
    const Geometry *geometry = frame->geometry;
    Hits hits = trace_closest(&geometry->tracer, rays, active, kind, kind == RAY_CAMERA);
    for (int layer = 0; geometry->flags & OBJECT_TRANSPARENT && layer < MOST_LAYERS; layer++) {
        active = is_transparent(geometry, &hits, active);
        if (!any(active)) {
            break;
        }
        Float beyond;
        Float alpha = alpha_of_hits(frame, rays, &hits, active, &beyond);
        active &= less_or_equal(alpha, number);
        number = reuse(number, alpha, 1 - alpha);
        rays->near = choose(active, beyond, rays->near);
        Hits next = trace_closest(&geometry->tracer, rays, active, kind, kind == RAY_CAMERA);
        hits = (Hits){choose_int(active, next.shape, hits.shape),
                      choose_int(active, next.primitive, hits.primitive),
                      choose(active, next.rough_distance, hits.rough_distance)};
    }
    return hits;
}
