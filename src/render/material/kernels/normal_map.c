/* Tangent space, and normal maps. */
#include "render/material/kernels/material_values.h"

/* The mesh's own tangent. It is given at rest, so it is carried along with the triangle's two sides, which
 * follows any transform, skin or blend shape. `side` is the sign that turns normal × tangent into the
 * bitangent. */
static Float3 given_tangent(const Geometry *geometry, const SurfacePoint *point, Mask active, Float *side)
{
    Float4 tangents[3];
    Float4 rest[3];
    surface_point_attribute(point, geometry, ATTRIBUTE_TANGENT, active, tangents);
    surface_point_attribute(point, geometry, ATTRIBUTE_REST_POSITION, active, rest);
    Float3 tangent = blend3(point->barycentric, tangents[0].xyz, tangents[1].xyz, tangents[2].xyz);
    Float3 first = sub(rest[1].xyz, rest[0].xyz);
    Float3 second = sub(rest[2].xyz, rest[0].xyz);
    Float3 turned = cross(normalize(cross(first, second)), tangent);
    Float3 along = scale(sub(point->corners[1], point->corners[0]), dot(second, turned));
    *side = choose(has_bits(point->flags, OBJECT_MIRRORED), -tangents[0].w, tangents[0].w);
    return add_scaled(along, sub(point->corners[2], point->corners[0]), -dot(first, turned));
}

Axes tangent_axes(const Geometry *geometry, const SurfacePoint *point, Mask active)
{
    Float3 normal = scale(point->smooth, choose(point->is_inside, splat(-1), splat(1)));

    /* Without tangents they follow the UVs: +X of the map runs with u, and +Y against v. */
    Float3 first = sub(point->corners[1], point->corners[0]);
    Float3 second = sub(point->corners[2], point->corners[0]);
    Float2 to_first = {point->uvs[1].x - point->uvs[0].x, point->uvs[1].y - point->uvs[0].y};
    Float2 to_second = {point->uvs[2].x - point->uvs[0].x, point->uvs[2].y - point->uvs[0].y};
    Float winding = to_first.x * to_second.y - to_first.y * to_second.x;
    Float3 tangent = times_sign3(sub(scale(first, to_second.y), scale(second, to_first.y)), winding);
    Float side = -winding * dot(cross(first, second), normal);

    Mask is_given = active & has_bits(point->flags, OBJECT_TANGENTS);
    if (any(is_given)) {
        Float given_side;
        Float3 given = given_tangent(geometry, point, is_given, &given_side);
        /* In a mesh whose other parts have tangents, those of a part that has none are zero. */
        is_given &= positive(largest(absolute3(given)));
        tangent = choose3(is_given, given, tangent);
        side = choose(is_given, given_side, side);
    }
    tangent = normalize(reject(tangent, normal));
    return (Axes){tangent, times_sign3(cross(normal, tangent), side), normal};
}

Float3 normal_from_map(const Geometry *geometry, const SurfacePoint *point, Float3 texel, Float strength,
                       Mask active)
{
    /* The map is read as seen from outside; from inside, the whole normal turns round. */
    Float facing = choose(point->is_inside, splat(-1), splat(1));
    Axes axes = tangent_axes(geometry, point, active);
    const float LEAST_HEIGHT = 0.01f;
    Float3 tilt = {(2 * texel.x - 1) * strength, (2 * texel.y - 1) * strength,
                   at_least(2 * texel.z - 1, LEAST_HEIGHT)};
    Float3 mapped = scale(normalize(from_axes(&axes, tilt)), facing);
    return choose3(positive(squared_length(mapped)), mapped, point->smooth);
}
