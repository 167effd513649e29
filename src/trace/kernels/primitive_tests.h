/* Where rays hit triangles and spheres. These formulas define a hit: hierarchies only propose candidates. */
#ifndef TRACE_KERNELS_PRIMITIVE_TESTS_H
#define TRACE_KERNELS_PRIMITIVE_TESTS_H

#include "trace/kernels/rays.h"

/* A ray in each lane. In an instance its direction need not be unit. */
typedef struct {
    Float3 origin;
    Float3 direction;
    Float3 rate;
    Float near;
    Float far;
    Float time;
} TestRays;

typedef struct {
    Mask is_hit;
    Float distance;
} PrimitiveHit;

/* Shears space so that the rays run along its third axis. */
typedef struct {
    Mask along_x; /* the direction's largest part */
    Mask along_z;
    Float2 slope;
} RayShear;

/* The parts of `v` across the rays' main axis, and then that along it. */
LANE_INLINE Float3 main_axis_last(const RayShear *shear, Float3 v)
{
    return (Float3){choose(shear->along_x, v.y, v.x), choose(shear->along_z, v.y, v.z),
                    choose(shear->along_x, v.x, choose(shear->along_z, v.z, v.y))};
}

LANE_INLINE RayShear shear_of(const TestRays *rays)
{
    Float3 size = absolute3(rays->direction);
    RayShear shear = {.along_x = less(maximum(size.y, size.z), size.x)};
    shear.along_z = mask_not(shear.along_x) & less(size.y, size.z);
    Float3 direction = main_axis_last(&shear, rays->direction);
    Float rate = main_axis_last(&shear, rays->rate).z;
    shear.slope = (Float2){direction.x * rate, direction.y * rate};
    return shear;
}

LANE_INLINE Float2 seen_along_ray(const RayShear *shear, Float3 offset)
{
    Float3 v = main_axis_last(shear, offset);
    return (Float2){v.x - shear->slope.x * v.z, v.y - shear->slope.y * v.z};
}

/* Where rays cross a box that is grown by HIT_MARGIN. `reach` is the largest number that went into it. */
LANE_INLINE BoxCrossing hit_box_crossing(const TestRays *rays, Float3 low, Float3 high, Float reach)
{
    return box_crossing(sub(low, rays->origin), sub(high, rays->origin),
                        HIT_MARGIN * (reach + largest(absolute3(rays->origin))), rays->rate);
}

/* A grazing ray's distance can be anything. Within the box, it is one that every hierarchy would find. */
LANE_INLINE PrimitiveHit confine(const TestRays *rays, BoxCrossing box, Float distance, Mask is_hit)
{
    distance = minimum(maximum(distance, box.entry), box.exit);
    is_hit &=
        less_or_equal(box.entry, box.exit) & less(rays->near, distance) & less_or_equal(distance, rays->far);
    return (PrimitiveHit){is_hit, distance};
}

LANE_INLINE PrimitiveHit confine_to_box(const TestRays *rays, Float3 low, Float3 high, Float distance,
                                        Mask is_hit)
{
    Float reach = largest(maximum3(negate(low), high));
    return confine(rays, hit_box_crossing(rays, low, high, reach), distance, is_hit);
}

/* Watertight (Woop, Benthin and Wald 2013): a vertex is seen at one place from all its triangles, and the
 * side of an edge comes out right or as zero, which counts for both sides. */
LANE_INLINE PrimitiveHit hit_triangle(const TestRays *rays, const RayShear *shear, const Float3 corners[3],
                                      Mask active)
{
    Float3 offset = sub(corners[0], rays->origin);
    Float2 a = seen_along_ray(shear, offset);
    Float2 b = seen_along_ray(shear, sub(corners[1], rays->origin));
    Float2 c = seen_along_ray(shear, sub(corners[2], rays->origin));
    Float3 sides = {c.x * b.y - c.y * b.x, a.x * c.y - a.y * c.x, b.x * a.y - b.y * a.x};
    Mask is_inside = active & (negative(smallest(sides)) ^ positive(largest(sides)));
    if (!any(is_inside)) {
        return (PrimitiveHit){is_inside, rays->far};
    }
    Float3 normal = cross(sub(corners[1], corners[0]), sub(corners[2], corners[0]));
    return confine_to_box(rays, minimum3(minimum3(corners[0], corners[1]), corners[2]),
                          maximum3(maximum3(corners[0], corners[1]), corners[2]),
                          dot(offset, normal) / dot(rays->direction, normal), is_inside);
}

/* Works from the ray's closest approach, which stays exact for a small sphere far away (Haines et
 * al. 2019). */
LANE_INLINE PrimitiveHit hit_sphere(const TestRays *rays, Float4 sphere, Mask active)
{
    Float3 offset = sub(rays->origin, sphere.xyz);
    Float along = -dot(offset, rays->direction);
    Float room = square(sphere.w) - squared_length(add_scaled(offset, rays->direction, along));
    Mask is_inside = active & positive(room);
    if (!any(is_inside)) {
        return (PrimitiveHit){is_inside, rays->far};
    }
    Float half_chord = square_root(at_least(room, 0));
    Float distance = along + choose(less(rays->near, along - half_chord), -half_chord, half_chord);
    return confine_to_box(rays, sub(sphere.xyz, grey(sphere.w)), add(sphere.xyz, grey(sphere.w)), distance,
                          is_inside & less(rays->near, distance));
}

#endif
