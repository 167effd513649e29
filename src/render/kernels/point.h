/* Points on surfaces, found in our own arithmetic from the names that the tracer gives.
 *
 * Here as in all kernels, code that only some lanes need runs when any does, and must leave the others' bits
 * as they were: a lane's result may not depend on its neighbours, which change with the instruction set. */
#ifndef RENDER_KERNELS_POINT_H
#define RENDER_KERNELS_POINT_H

#include "render/geometry.h"
#include "trace/kernels/query.h"

typedef struct {
    /* The triangle or sphere, in world space at the ray's time. */
    Int body;
    Int primitive;
    Int flags; /* the body's */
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
} Point;

/* Fills in the first part. Lanes outside `active`, which has at least one, copy an active lane. */
#define point_fetch KERNEL(point_fetch)
void point_fetch(Point *point, const Geometry *geometry, Int body, Int primitive, Float time, Mask active);

/* Fills in the second part. */
#define point_meet KERNEL(point_meet)
void point_meet(Point *point, const Rays *rays);

typedef enum {
    ATTRIBUTE_COLOR,
    ATTRIBUTE_TANGENT,
    ATTRIBUTE_SECOND_UV,
    ATTRIBUTE_REST_POSITION
} Attribute;

/* An attribute of the mesh at the three corners; zero in lanes that are not active or lack it. */
#define point_attribute KERNEL(point_attribute)
void point_attribute(const Point *point, const Geometry *geometry, Attribute attribute, Mask active,
                     Float4 corners[3]);

/* From the point to where the curved surface that the normals describe would be; zero where that
 * is hollow. */
#define point_bulge KERNEL(point_bulge)
Float3 point_bulge(const Point *point);

LANE_INLINE Float blend(Float2 barycentric, Float first, Float second, Float third)
{
    return first + (second - first) * barycentric.x + (third - first) * barycentric.y;
}

LANE_INLINE Float3 blend3(Float2 barycentric, Float3 first, Float3 second, Float3 third)
{
    return add_scaled(add_scaled(first, sub(second, first), barycentric.x), sub(third, first), barycentric.y);
}

/* The moment before a time, and how far it is on the way to the next. There are at least two moments. */
LANE_INLINE Int moment_before(Float time, int moment_count, Float *share)
{
    Float place = time * (float)(moment_count - 1);
    Int moment = clamp_int(to_int(place), splat_int(0), splat_int(moment_count - 2));
    *share = place - to_float(moment);
    return moment;
}

#endif
