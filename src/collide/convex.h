/* Convex shapes, each known by its farthest point in any direction. A sphere is a point and a capsule a line,
 * with a rounding about them, and a cylinder and a cone are truly round. */
#ifndef COLLIDE_CONVEX_H
#define COLLIDE_CONVEX_H

#include "math/clip.h"
#include "mesh/solid/hull.h"
#include "scene/shape.h"

typedef enum {
    CONVEX_SPHERE,
    CONVEX_CAPSULE, /* this and the next two stand along Y */
    CONVEX_CYLINDER,
    CONVEX_CONE, /* with its tip up */
    CONVEX_BOX,
    CONVEX_HULL,
    CONVEX_TRIANGLE
} ConvexKind;

typedef struct {
    ConvexKind kind;
    DVec3 half;       /* half of the core's size along each of its axes */
    double rounding;  /* how far the surface is from the core */
    double reach;     /* no point is farther from the origin */
    const Hull *hull; /* about the origin */
    DVec3 origin;     /* inside it */
    union {
        DMat3 axes;
        DVec3 corners[3]; /* of a triangle, from the origin */
    };
} Convex;

Convex convex_sphere(DVec3 center, double radius);
Convex convex_capsule(DVec3 from, DVec3 to, double radius);
Convex convex_triangle(const DVec3 corners[3]);

/* The hull as `linear` and then `shift` place it. False when memory runs out. */
bool convex_of_hull(Arena *arena, const Hull *hull, const DMat3 *linear, DVec3 shift, Convex *convex);

/* A built-in shape, placed likewise. False if it is not convex, or has been stretched into another shape. */
bool convex_of_shape(const Shape *shape, const DMat3 *linear, DVec3 shift, Convex *convex);

/* For any but a triangle. */
Convex convex_moved(const Convex *convex, const RigidTransform *transform);

Bounds convex_bounds(const Convex *convex);

/* The radius of a ball about the origin that fits inside. */
double convex_inner_radius(const Convex *convex);

/* The core's farthest point along a direction. */
DVec3 convex_support(const Convex *convex, DVec3 direction);

/* The face, edge or point of the core that looks most along a unit direction. Returns a face's normal, else
 * zero. */
DVec3 convex_feature(const Convex *convex, DVec3 direction, ClipPolygon *feature);

/* The directions in which it is flat: index from 0 until this gives false. */
bool convex_face_normal(const Convex *convex, uint32_t index, DVec3 *normal);

#endif
