/* The rays of the ambient occlusion and bevel nodes. */
#include "render/graph/kernels/services.h"
#include "render/sampling/kernels/sampler.h"
#include "render/sampling/kernels/warp.h"

enum {
    MOST_CROSSINGS = 16, /* that one ray follows */
    ANY_RAY = RAY_CAMERA | RAY_BOUNCE | RAY_SHADOW | RAY_TRANSPARENT_SHADOW
};

/* A lattice of `count` points that the path's own numbers shift. */
LANE_INLINE Float2 lattice_point(Float2 shift, int index, int count)
{
    const float GOLDEN = 0.618033989f;
    Float turn = shift.y + (float)index * GOLDEN;
    return (Float2){at_most((shift.x + (float)index) / (float)count, ALMOST_ONE), turn - round_down(turn)};
}

/* Finds the next place where the rays cross the query's own object, and moves their start past it. */
static Mask cross_own_object(const SurfaceQuery *query, Rays *rays, Mask active, SurfacePoint *crossing)
{
    const Geometry *geometry = query->frame->geometry;
    Mask found = no_lanes();
    Int primitive = query->point->primitive;
    Float before = rays->near;
    for (int i = 0; i < MOST_CROSSINGS && any(active); i++) {
        Hits hits = trace_closest(&geometry->tracer, rays, active, ANY_RAY, false);
        active &= less_int(splat_int(NONE), hits.shape);
        Mask is_own = active & equal_int(hits.shape, query->point->object);
        primitive = choose_int(is_own, hits.primitive, primitive);
        before = choose(is_own, rays->near, before);
        rays->near = choose(active, hits.distance * (1 + 0x1p-16f) + query->point->margin, rays->near);
        found |= is_own;
        active &= mask_not(is_own);
    }
    if (crossing && any(found)) {
        Rays met = *rays;
        met.near = before;
        surface_point_fetch(crossing, geometry, query->point->object, primitive, rays->time, found);
        surface_point_intersect(crossing, &met);
    }
    return found;
}

Float serve_occlusion(const ShaderPoint *point, Float3 normal, Float distance, int samples, bool only_local)
{
    const SurfaceQuery *query = point->context;
    const SurfacePoint *surface = query->point;
    Float2 shift = sample_2d(query->sobol_index, query->key, DIMENSION_OCCLUSION);
    Mask active = point->active & positive(squared_length(normal));
    Axes axes = axes_around(normalize(normal));
    Float open = splat(0);
    for (int i = 0; i < samples; i++) {
        Float3 direction = from_axes(&axes, warp_to_cosine(lattice_point(shift, i, samples)));
        Float side = times_sign(surface->margin, dot(direction, surface->geometric));
        Rays rays = {.origin = add_scaled(surface->position, surface->geometric, side),
                     .direction = direction,
                     .far = choose(positive(distance), distance, splat(FAR_AWAY)),
                     .time = query->time};
        Mask is_blocked = only_local ? cross_own_object(query, &rays, active, NULL)
                                     : trace_blocked(&query->frame->geometry->tracer, &rays, active,
                                                     RAY_SHADOW | RAY_TRANSPARENT_SHADOW, false);
        open += keep(mask_not(is_blocked), splat(1));
    }
    return samples > 0 ? open / (float)samples : splat(1);
}

/* A chord of the ball about the point, along one of three axes (King et al. 2013). Half of them run along the
 * normal, and their distances from the middle are even. */
static Rays bevel_probe(const SurfaceQuery *query, const Axes *axes, Float radius, Float2 numbers)
{
    Mask is_upright = less(numbers.x, splat(0.5f));
    Mask is_second = greater(numbers.x, splat(0.75f));
    Axes turned = {choose3(is_upright, axes->x, axes->z), choose3(is_second, axes->x, axes->y),
                   choose3(is_upright, axes->z, choose3(is_second, axes->y, axes->x))};
    Float2 around = on_circle(numbers.x * choose(is_upright, splat(2), splat(4)));
    Float height = square_root(1 - square(numbers.y));
    Float3 start = scale((Float3){around.x * numbers.y, around.y * numbers.y, height}, radius);
    return (Rays){.origin = add(query->point->position, from_axes(&turned, start)),
                  .direction = negate(turned.z),
                  .far = 2 * height * radius,
                  .time = query->time};
}

/* The falloff (1 − distance / radius)³, over the density with which any probe finds the crossing. */
static Float bevel_weight(const SurfaceQuery *query, const Axes *axes, Float radius,
                          const SurfacePoint *crossing)
{
    Float3 offset = scale(to_axes(axes, sub(crossing->position, query->point->position)), 1 / radius);
    Float3 facing = absolute3(to_axes(axes, crossing->geometric));
    Float3 squares = mul(offset, offset);
    Float density = 2 * facing.z / square_root(at_least(squares.x + squares.y, 1e-12f)) +
                    facing.x / square_root(at_least(squares.y + squares.z, 1e-12f)) +
                    facing.y / square_root(at_least(squares.x + squares.z, 1e-12f));
    Float rest = at_least(1 - length(offset), 0);
    return rest * rest * rest / at_least(density, 1e-6f);
}

/* After a rough bounce nobody could see the bevel. */
Float3 serve_bevel(const ShaderPoint *point, Float radius, int samples)
{
    const float LEAST_DENSITY = 8;
    const int MOST_OWN_CROSSINGS = 4;
    const SurfaceQuery *query = point->context;
    Mask active =
        point->active & positive(radius) & less_or_equal(splat(LEAST_DENSITY), query->history.least_density);
    Float2 shift = sample_2d(query->sobol_index, query->key, DIMENSION_BEVEL);
    Axes axes = axes_around(query->point->geometric);
    Float3 total = zero3();
    for (int i = 0; i < samples && any(active); i++) {
        Rays rays = bevel_probe(query, &axes, radius, lattice_point(shift, i, samples));
        Mask going = active;
        for (int count = 0; count < MOST_OWN_CROSSINGS; count++) {
            SurfacePoint crossing;
            going = cross_own_object(query, &rays, going, &crossing);
            if (!any(going)) {
                break;
            }
            Float weight = bevel_weight(query, &axes, radius, &crossing);
            weight = choose(crossing.is_inside ^ query->point->is_inside, -weight, weight);
            total = add(total, keep3(going, scale(crossing.smooth, weight)));
        }
    }
    return choose3(positive(squared_length(total)), normalize(total), point->normal);
}
