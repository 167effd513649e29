/* Where a ray meets the triangle or sphere that the tracer named. */
#include "math/lanes_elementary.h"
#include "render/geometry/kernels/surface_point.h"

/* The rounding of one operation, relative to its result. */
#define ROUNDING 0x1p-24f

/* Each axis adds the rounding of its own coordinates and of the normal, so a wide floor needs no
 * wide margin. */
LANE_INLINE Float triangle_margin(const SurfacePoint *point, Float3 first, Float3 second, Float inverse_size)
{
    const float THINNEST = 16;
    Float3 a = absolute3(first);
    Float3 b = absolute3(second);
    Float3 doubt = {a.y * b.z + a.z * b.y, a.z * b.x + a.x * b.z, a.x * b.y + a.y * b.x};
    doubt = minimum3(scale(doubt, inverse_size), grey(splat(THINNEST)));
    return ROUNDING * (8 * dot(doubt, point->reach) + 2 * largest(absolute3(point->position)) +
                       point->distance + sum(point->reach) / 64);
}

LANE_INLINE void meet_triangle(SurfacePoint *point, const Rays *rays)
{
    Float3 first = sub(point->corners[1], point->corners[0]);
    Float3 second = sub(point->corners[2], point->corners[0]);
    Float3 across = cross(first, second);
    Float size = length(across);
    Float inverse_size = 1 / at_least(size, TINY);
    Float3 normal = choose3(positive(size), scale(across, inverse_size), rays->direction);
    Float facing = dot(normal, rays->direction);
    point->area = size / 2;
    point->distance = clamp(dot(sub(point->corners[0], rays->origin), normal) / facing, 0, FAR_AWAY);

    /* The point on the ray is the more exact along the surface, and is pulled back on to the plane. */
    Float3 on_ray = add_scaled(rays->origin, rays->direction, point->distance);
    Float3 offset = sub(on_ray, point->corners[0]);
    Float3 turned = scale(cross(normal, offset), inverse_size);
    Float2 found = {dot(second, turned), -dot(first, turned)};
    point->barycentric.x = clamp(found.x, 0, 1);
    point->barycentric.y = minimum(at_least(found.y, 0), 1 - point->barycentric.x);
    const float MOST_STRAY = 1e-3f;
    Mask is_on = less(absolute(found.x - point->barycentric.x) + absolute(found.y - point->barycentric.y),
                      splat(MOST_STRAY));
    point->position =
        choose3(is_on, add_scaled(on_ray, normal, -dot(offset, normal)),
                blend3(point->barycentric, point->corners[0], point->corners[1], point->corners[2]));

    point->geometric = times_sign3(normal, -facing);
    point->is_inside = positive(facing) ^ has_bits(point->flags, OBJECT_MIRRORED);
    point->margin = triangle_margin(point, first, second, inverse_size);
    point->uv = (Float2){blend(point->barycentric, point->uvs[0].x, point->uvs[1].x, point->uvs[2].x),
                         blend(point->barycentric, point->uvs[0].y, point->uvs[1].y, point->uvs[2].y)};
    point->smooth = point->geometric;
    if (any(has_bits(point->flags, OBJECT_SMOOTH))) {
        const float LEAST_SQUARE = 1e-6f;
        Float3 smooth = blend3(point->barycentric, point->normals[0], point->normals[1], point->normals[2]);
        Mask has_normal = greater(squared_length(smooth), splat(LEAST_SQUARE));
        smooth = times_sign3(normalize(smooth), dot(smooth, point->geometric));
        point->smooth = choose3(has_normal, smooth, point->geometric);
    }
}

/* Works from the ray's closest approach, which stays exact for a small sphere far away (Haines et
 * al. 2019). */
static void meet_sphere(SurfacePoint *point, const Rays *rays)
{
    Float radius = point->sphere.w;
    Float3 offset = sub(rays->origin, point->sphere.xyz);
    Float along = -dot(offset, rays->direction);
    Float3 closest = add_scaled(offset, rays->direction, along);
    Float half_chord = square_root(at_least(square(radius) - squared_length(closest), 0));
    Mask is_inside = less(along - half_chord, rays->near);
    Float step = choose(is_inside, half_chord, -half_chord);
    Float3 outward = normalize(add_scaled(closest, rays->direction, step));
    outward = choose3(positive(squared_length(outward)), outward, negate(rays->direction));
    Float2 uv = {0.5f + angle_of(outward.x, outward.z) / (2 * PI_F),
                 angle_of(square_root(square(outward.x) + square(outward.z)), outward.y) / PI_F};

    Mask mask = point->is_sphere;
    point->distance = choose(mask, at_least(along + step, 0), point->distance);
    point->position = choose3(mask, add_scaled(point->sphere.xyz, outward, radius), point->position);
    point->uv = choose2(mask, uv, point->uv);
    point->geometric = choose3(mask, choose3(is_inside, negate(outward), outward), point->geometric);
    point->smooth = choose3(mask, point->geometric, point->smooth);
    point->is_inside = (mask & is_inside) | (mask_not(mask) & point->is_inside);
    point->margin =
        choose(mask, 16 * ROUNDING * (largest(absolute3(point->sphere.xyz)) + 4 * radius), point->margin);
}

void surface_point_intersect(SurfacePoint *point, const Rays *rays)
{
    meet_triangle(point, rays);
    if (any(point->is_sphere)) {
        meet_sphere(point, rays);
    }
    if (any(has_bits(point->flags, OBJECT_CURVES))) {
        surface_point_meet_curves(point, rays);
    }
}

/* Moves the point up to each corner's tangent plane and blends the three (Hanika 2021). */
Float3 surface_point_bulge(const SurfacePoint *point)
{
    Float3 lifts[3];
    for (int i = 0; i < 3; i++) {
        Float3 normal = times_sign3(point->normals[i], dot(point->normals[i], point->geometric));
        lifts[i] = scale(normal, at_least(dot(sub(point->corners[i], point->position), normal), 0));
    }
    return blend3(point->barycentric, lifts[0], lifts[1], lifts[2]);
}
