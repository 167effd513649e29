/* Points on surfaces, found in our own arithmetic from the names that the tracer gives.
 *
 * Here as in all kernels, code that only some lanes need runs when any does, and must leave the others' bits
 * as they were: a lane's result may not depend on its neighbours, which change with the instruction set. */
#ifndef RENDER_GEOMETRY_KERNELS_SURFACE_POINT_H
#define RENDER_GEOMETRY_KERNELS_SURFACE_POINT_H

#include "render/geometry/geometry.h"
#include "trace/kernels/query.h"

typedef struct {
    /* The triangle, the sphere or the piece of a curve, in world space at the ray's time. */
    Int object;
    Int primitive;
    Int flags; /* the object's */
    Int material;
    Float3 corners[3];
    Float3 normals[3];
    Float2 uvs[3];
    Float3 reach; /* the largest coordinates that went into it, which bound its rounding */
    Float4 sphere;
    Mask is_sphere;

    /* Where a ray meets it. */
    Float distance;
    Float3 position;
    Float2 barycentric; /* the weights of the second and third corners */
    Float2 uv;
    Float3 geometric; /* unit, on the ray's side */
    Float3 smooth;    /* likewise */
    Mask is_inside;   /* the ray came from behind */
    Float area;       /* of the triangle */
    Float margin;     /* a ray that starts this far off the surface cannot meet it again by rounding */
    Float blur;       /* the width over which textures are averaged, metres; the caller sets it */
} SurfacePoint;

/* Fills in the first part. Lanes outside `active`, which has at least one, copy an active lane. */
#define surface_point_fetch KERNEL(surface_point_fetch)
void surface_point_fetch(SurfacePoint *point, const Geometry *geometry, Int object, Int primitive, Float time,
                         Mask active);

/* Fills in the second part. */
#define surface_point_intersect KERNEL(surface_point_intersect)
void surface_point_intersect(SurfacePoint *point, const Rays *rays);

/* The part of that for the lanes that have curves. */
#define surface_point_meet_curves KERNEL(surface_point_meet_curves)
void surface_point_meet_curves(SurfacePoint *point, const Rays *rays);

/* The unit direction of a curve towards its tip, and its radius. A triangle gives its first edge. */
#define surface_point_strand KERNEL(surface_point_strand)
Float4 surface_point_strand(const SurfacePoint *point);

typedef enum {
    ATTRIBUTE_COLOR,
    ATTRIBUTE_TANGENT,
    ATTRIBUTE_SECOND_UV,
    ATTRIBUTE_REST_POSITION
} VertexAttribute;

/* An attribute of the mesh at the three corners; zero in lanes that are not active or lack it. */
#define surface_point_attribute KERNEL(surface_point_attribute)
void surface_point_attribute(const SurfacePoint *point, const Geometry *geometry, VertexAttribute attribute,
                             Mask active, Float4 corners[3]);

/* From the point to where the curved surface that the normals describe would be; zero where that
 * is hollow. */
#define surface_point_bulge KERNEL(surface_point_bulge)
Float3 surface_point_bulge(const SurfacePoint *point);

LANE_INLINE Float blend(Float2 barycentric, Float first, Float second, Float third)
{
    return first + (second - first) * barycentric.x + (third - first) * barycentric.y;
}

LANE_INLINE Float3 blend3(Float2 barycentric, Float3 first, Float3 second, Float3 third)
{
    return add_scaled(add_scaled(first, sub(second, first), barycentric.x), sub(third, first), barycentric.y);
}

#endif
