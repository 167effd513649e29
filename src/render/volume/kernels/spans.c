/* Clipping rays to planes, and counting their crossings of a mesh. */
#include "render/volume/kernels/spans.h"

#include "render/geometry/kernels/surface_point.h"

enum {
    MOST_CROSSINGS = 128
};

LANE_INLINE RaySpan span_where(Mask mask, Float entry, Float exit, Mask has_more)
{
    mask &= less(entry, exit);
    return (RaySpan){choose(mask, entry, splat(INFINITY)), choose(mask, exit, splat(INFINITY)),
                     mask & has_more};
}

/* The next distance that rounding cannot confuse with this one. */
LANE_INLINE Float just_past(Float distance)
{
    return distance * (1 + 0x1p-21f) + 0x1p-40f;
}

static BoxCrossing clip_to_planes(const Boundary *boundary, const Rays *rays, BoxCrossing crossing)
{
    for (int i = 0; i < boundary->plane_count; i++) {
        const Vec4 *plane = &boundary->planes[i];
        Float3 normal = splat3(vec3(plane->x, plane->y, plane->z));
        Float speed = dot(normal, rays->direction);
        Mask leaves = less_or_equal(splat(0), speed);
        Float distance =
            (plane->w - dot(normal, rays->origin)) / choose(leaves, at_least(speed, 1e-18f), speed);
        crossing.entry = choose(leaves, crossing.entry, maximum(crossing.entry, distance));
        crossing.exit = choose(leaves, minimum(crossing.exit, distance), crossing.exit);
    }
    return crossing;
}

/* The crossings of a mesh from `near` on, in order. */
typedef struct {
    int count;
    Float distances[MOST_CROSSINGS];
    Int steps[MOST_CROSSINGS]; /* 1 into the mesh, −1 out of it, and 0 for a lane that has no more */
    Int depth;                 /* how many shells the rays begin in */
} MeshCrossings;

/* A ray ends outside, so it begins in as many shells as it leaves more than it enters. */
static void find_crossings(MeshCrossings *crossings, const Boundary *boundary, const Geometry *geometry,
                           Rays rays, Mask active)
{
    Int deepest = splat_int(0);
    rays.far = splat(FAR_AWAY);
    crossings->depth = splat_int(0);
    for (crossings->count = 0; crossings->count < MOST_CROSSINGS; crossings->count++) {
        Hits hits = trace_closest(boundary->tracer, &rays, active, RAY_BOUNCE, false);
        active &= less_int(splat_int(NONE), hits.shape);
        if (!any(active)) {
            break;
        }
        SurfacePoint point;
        surface_point_fetch(&point, geometry, hits.shape, hits.primitive, rays.time, active);
        surface_point_intersect(&point, &rays);
        Mask counts = boundary->material == NONE
                          ? active
                          : active & equal_int(point.material, splat_int(boundary->material));
        int32_t inwards = boundary->is_inside_out ? -1 : 1;
        Int step = choose_int(counts, choose_int(point.is_inside, splat_int(-inwards), splat_int(inwards)),
                              splat_int(0));
        crossings->distances[crossings->count] = hits.distance;
        crossings->steps[crossings->count] = step;
        crossings->depth -= step;
        deepest = choose_int(less_int(deepest, crossings->depth), crossings->depth, deepest);
        rays.near = just_past(hits.distance);
    }
    crossings->depth = choose_int(active, deepest, crossings->depth);
}

static RaySpan mesh_span(const Boundary *boundary, const Geometry *geometry, const Rays *rays,
                         BoxCrossing box, Mask active)
{
    MeshCrossings crossings;
    find_crossings(&crossings, boundary, geometry, *rays, active);
    Int depth = crossings.depth;
    Mask has_entered = less_int(splat_int(0), depth);
    Mask has_left = no_lanes();
    Mask has_more = no_lanes();
    Float entry = box.entry;
    Float exit = box.exit;
    for (int i = 0; i < crossings.count; i++) {
        Float distance = crossings.distances[i];
        depth += crossings.steps[i];
        Mask is_inside = less_int(splat_int(0), depth);
        Mask leaves = has_entered & mask_not(is_inside | has_left);
        entry = choose(is_inside & mask_not(has_entered), distance, entry);
        exit = choose(leaves, minimum(distance, exit), exit);
        has_more |= has_left & is_inside & less(distance, box.exit);
        has_entered |= is_inside;
        has_left |= leaves;
    }
    return span_where(active & has_entered, entry, exit, has_more);
}

RaySpan boundary_span(const Boundary *boundary, const Geometry *geometry, const Rays *rays, Mask active)
{
    BoxCrossing box =
        box_crossing(sub(splat3(boundary->bounds.low), rays->origin),
                     sub(splat3(boundary->bounds.high), rays->origin), splat(0), rates_of(rays->direction));
    box = (BoxCrossing){maximum(box.entry, rays->near), minimum(box.exit, rays->far)};
    active &= less(box.entry, box.exit);
    if (!any(active)) {
        return span_where(active, box.entry, box.exit, active);
    }
    if (boundary->tracer) {
        return mesh_span(boundary, geometry, rays, box, active);
    }
    box = clip_to_planes(boundary, rays, box);
    return span_where(active, box.entry, box.exit, no_lanes());
}

void boundary_next_span(RaySpan *span, const Boundary *boundary, const Geometry *geometry, const Rays *rays,
                        Mask mask)
{
    RaySpan next = {splat(INFINITY), splat(INFINITY), no_lanes()};
    if (any(mask & span->has_more)) {
        Rays rest = *rays;
        rest.near = choose(mask & span->has_more, just_past(span->exit), rays->near);
        next = boundary_span(boundary, geometry, &rest, mask & span->has_more);
    }
    *span = (RaySpan){choose(mask, next.entry, span->entry), choose(mask, next.exit, span->exit),
                      next.has_more | (span->has_more & mask_not(mask))};
}
