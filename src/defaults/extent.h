/* How far a set of points reaches: along the world's axes, and past each side of a view. */
#ifndef DEFAULTS_EXTENT_H
#define DEFAULTS_EXTENT_H

#include "math/vector.h"

typedef enum {
    SIDE_RIGHT,
    SIDE_LEFT,
    SIDE_TOP,
    SIDE_BOTTOM,
    SIDE_COUNT
} ViewSide;

/* The outward normals of a view's sides, of any length. */
typedef struct {
    Vec3 normals[SIDE_COUNT];
} ViewSides;

typedef struct {
    Bounds bounds;
    float reach[SIDE_COUNT]; /* the largest dot product of a point with each normal */
} Extent;

static inline Extent extent_empty(void)
{
    return (Extent){bounds_empty(), {-INFINITY, -INFINITY, -INFINITY, -INFINITY}};
}

static inline void extent_add(Extent *extent, const ViewSides *sides, Vec3 point)
{
    if (vec3_is_finite(point)) {
        extent->bounds = bounds_with(extent->bounds, point);
        for (int side = 0; side < SIDE_COUNT; side++) {
            extent->reach[side] = max_float(extent->reach[side], vec3_dot(sides->normals[side], point));
        }
    }
}

/* Adds all the points of another extent, moved by `shift`. */
static inline void extent_join(Extent *extent, const ViewSides *sides, const Extent *other, Vec3 shift)
{
    Bounds moved = {vec3_add(other->bounds.low, shift), vec3_add(other->bounds.high, shift)};
    extent->bounds = bounds_join(extent->bounds, moved);
    for (int side = 0; side < SIDE_COUNT; side++) {
        extent->reach[side] =
            max_float(extent->reach[side], other->reach[side] + vec3_dot(sides->normals[side], shift));
    }
}

#endif
