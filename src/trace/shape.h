/* What rays can hit: a mesh, a set of spheres or of curves, or an instance of a mesh or of curves. */
#ifndef TRACE_SHAPE_H
#define TRACE_SHAPE_H

#include <stddef.h>
#include <stdint.h>

#include "math/affine.h"

/* A ray meets the shapes whose `seen_by` shares a bit with its own kind. */
typedef enum {
    RAY_CAMERA = 1,
    RAY_BOUNCE = 2,
    RAY_SHADOW = 4,            /* stopped by opaque shapes */
    RAY_TRANSPARENT_SHADOW = 8 /* dimmed by shapes with alpha */
} RayKind;

typedef enum {
    SHAPE_TRIANGLES,
    SHAPE_SPHERES,
    SHAPE_INSTANCE,
    SHAPE_CURVES,
    SHAPE_KIND_COUNT
} TraceShapeKind;

/* A shape moves in straight lines between its motion steps, which are spread evenly over ray times 0 to 1.
 * Its arrays are shared, not copied, and are padded as base/memory.h does.
 *
 * Curves come in straight pieces. Each is listed as a triangle whose first two corners are its ends. A
 * curve's point has seven words: its place, one that is not read, and a vector that is as long as the radius
 * there. */
typedef struct {
    TraceShapeKind kind;
    int32_t id; /* what a hit reports; of two hits at one distance, the lower id wins */
    unsigned seen_by;
    int motion_step_count;
    const void *points; /* [motion_step * point_count + i]: a vertex, or a centre and a radius */
    size_t point_size;
    size_t point_count;
    const uint32_t *triangles;
    size_t triangle_count;
    const struct Bvh *prototype;        /* of an instance: triangles or curves that hold still */
    const Affine *world_from_prototype; /* [motion_step] */
    bool is_tube;                       /* of curves, which are otherwise ribbons */
} TraceShape;

static inline size_t shape_primitive_count(const TraceShape *shape)
{
    return shape->kind == SHAPE_INSTANCE  ? 1
           : shape->kind == SHAPE_SPHERES ? shape->point_count
                                          : shape->triangle_count;
}

typedef struct {
    uint32_t shape; /* among those of a hierarchy */
    uint32_t index; /* of the triangle, the sphere or the piece of a curve in it */
} PrimitiveReference;

static inline const float *shape_point(const TraceShape *shape, size_t motion_step, size_t index)
{
    return (const float *)((const char *)shape->points +
                           (motion_step * shape->point_count + index) * shape->point_size);
}

#endif
