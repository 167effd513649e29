/* Cutting convex polygons by planes (Sutherland and Hodgman 1974). */
#ifndef MATH_CLIP_H
#define MATH_CLIP_H

#include "math/rigid.h"

enum {
    CLIP_MOST_CORNERS = 48
};

/* Keeps the points x with normal · x ≤ offset. */
typedef struct {
    DVec3 normal;
    double offset;
} ClipPlane;

/* With two corners it is a line, and with one a point. */
typedef struct {
    int count;
    DVec3 corners[CLIP_MOST_CORNERS];
} ClipPolygon;

static inline double clip_height(ClipPlane plane, DVec3 point)
{
    return dvec3_dot(plane.normal, point) - plane.offset;
}

/* Where the plane cuts the line between a point that is kept and one that is not. */
static inline DVec3 clip_crossing(ClipPlane plane, DVec3 kept, DVec3 lost)
{
    double depth = clip_height(plane, kept);
    return dvec3_lerp(kept, lost, depth / (depth - clip_height(plane, lost)));
}

void clip_polygon(ClipPolygon *polygon, ClipPlane plane);

#endif
