/* Tracing rays: against the panels first, then through each hierarchy that they come near. */
#include "trace/kernels/query.h"

#include "trace/kernels/traversal.h"

typedef struct {
    Mask is_hit;
    Mask is_second; /* in the second triangle of a pair */
    Float distance;
} PanelHit;

LANE_INLINE PanelHit meet_panel(const Panel *panel, const Rays *rays, Float far, Mask active)
{
    Float3 offset = sub(rays->origin, splat3(panel->corner));
    Float3 normal = splat3(panel->normal);
    PanelHit hit = {.distance = -dot(offset, normal) / dot(rays->direction, normal)};
    hit.is_hit = active & less(rays->near, hit.distance) & less(hit.distance, far);
    if (!any(hit.is_hit)) {
        return hit;
    }
    Float3 point = add_scaled(offset, rays->direction, hit.distance);
    Float u = dot(point, splat3(panel->u_axis));
    Float v = dot(point, splat3(panel->v_axis));
    Float slack = (hit.distance + panel->reach) * panel->slack;
    Float furthest = u + v;
    if (panel->is_pair) {
        hit.is_second = greater(furthest, splat(1));
        furthest = maximum(u, v);
    }
    hit.is_hit &= less(-slack, minimum(u, v)) & less(furthest, 1 + slack);
    return hit;
}

/* Goes on from the hits so far. */
LANE_INLINE void trace_bvhs(const Tracer *tracer, const Rays *rays, Mask active, Traversal *traversal,
                            Hits *hits)
{
    Float3 rate = rates_of(rays->direction);
    active &= can_be_traced(rays->origin, rays->direction);
    for (int i = 0; i < tracer->bvh_count; i++) {
        const Bvh *bvh = tracer->bvhs[i];
        if (!(bvh->seen_by & traversal->kinds)) {
            continue;
        }
        Mask is_near = active & crosses_bounds_at_rate(rays, rate, hits->distance, &bvh->bounds);
        if (!any(is_near)) {
            continue;
        }
        traversal->rays =
            (TestRays){rays->origin, rays->direction, rate, rays->near, hits->distance, rays->time};
        traversal->shape = hits->shape;
        traversal->primitive = hits->primitive;
        for (int lane = 0; lane < LANES; lane++) {
            traversal->bvhs[lane] = bvh;
        }
        traverse(traversal, is_near);
        *hits = (Hits){traversal->shape, traversal->primitive, traversal->rays.far};
        if (traversal->takes_any_hit) {
            active &= less_int(hits->shape, splat_int(0));
        }
    }
}

LANE_INLINE Hits closest_panel(const Tracer *tracer, const Rays *rays, Mask active, unsigned kinds)
{
    /* A panel wins over a later surface in its plane, whatever the rounding. */
    const float LEAD = 1 - 0x1p-19f;
    Hits hits = {.shape = splat_int(NONE), .distance = rays->far};
    for (int i = 0; i < tracer->panels.count; i++) {
        const Panel *panel = &tracer->panels.items[i];
        if (panel->seen_by & kinds) {
            PanelHit hit = meet_panel(panel, rays, hits.distance, active);
            Int triangle =
                choose_int(hit.is_second, splat_int(panel->triangle + 1), splat_int(panel->triangle));
            hits.distance = choose(hit.is_hit, hit.distance * LEAD, hits.distance);
            hits.shape = choose_int(hit.is_hit, splat_int(panel->id), hits.shape);
            hits.primitive = choose_int(hit.is_hit, triangle, hits.primitive);
        }
    }
    return hits;
}

Hits trace_closest(const Tracer *tracer, const Rays *rays, Mask active, unsigned kinds, bool is_coherent)
{
    Hits hits = closest_panel(tracer, rays, active, kinds);
    Traversal traversal;
    traversal.kinds = kinds;
    traversal.takes_any_hit = false;
    traversal.is_coherent = is_coherent;
    trace_bvhs(tracer, rays, active, &traversal, &hits);
    return hits;
}

LANE_INLINE Mask passes_panels(const Tracer *tracer, const Rays *rays, Mask open, unsigned kinds)
{
    for (int i = 0; i < tracer->panels.count; i++) {
        const Panel *panel = &tracer->panels.items[i];
        if (panel->seen_by & kinds) {
            open &= mask_not(meet_panel(panel, rays, rays->far, open).is_hit);
        }
    }
    return open;
}

Mask trace_blocked(const Tracer *tracer, const Rays *rays, Mask active, unsigned kinds, bool is_coherent)
{
    Mask open = passes_panels(tracer, rays, active, kinds);
    Hits hits = {.shape = splat_int(NONE), .distance = rays->far};
    Traversal traversal;
    traversal.kinds = kinds;
    traversal.takes_any_hit = true;
    traversal.is_coherent = is_coherent;
    trace_bvhs(tracer, rays, open, &traversal, &hits);
    return active & mask_not(open & less_int(hits.shape, splat_int(0)));
}

void trace_stream(const Tracer *tracer, const RayStream *stream, unsigned kinds, bool takes_any_hit)
{
    for (int first = 0; first < stream->count; first += LANES) {
        Rays rays = stream_rays(stream, first);
        Mask active = first_lanes(stream->count - first);
        Hits hits = {.distance = rays.far};
        if (takes_any_hit) {
            hits.shape =
                choose_int(passes_panels(tracer, &rays, active, kinds), splat_int(NONE), splat_int(0));
        } else {
            hits = closest_panel(tracer, &rays, active, kinds);
        }
        store_int(stream->shape + first, hits.shape);
        store_int(stream->primitive + first, hits.primitive);
        store(stream->distance + first, hits.distance);
    }
    for (int i = 0; i < tracer->bvh_count; i++) {
        if (tracer->bvhs[i]->seen_by & kinds) {
            Traversal traversal = {.kinds = kinds, .takes_any_hit = takes_any_hit};
            for (int lane = 0; lane < LANES; lane++) {
                traversal.bvhs[lane] = tracer->bvhs[i];
            }
            traverse_stream(&traversal, stream);
        }
    }
}
