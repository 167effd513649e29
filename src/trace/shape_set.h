/* Triangles, spheres and instances under one of Embree's hierarchies. */
#ifndef TRACE_SHAPE_SET_H
#define TRACE_SHAPE_SET_H

#include <stddef.h>
#include <stdint.h>

#include "base/error.h"
#include "base/processor.h"
#include "math/affine.h"

/* A ray meets the shapes whose `seen_by` shares a bit with its own kind. */
typedef enum {
    RAY_CAMERA = 1,
    RAY_BOUNCE = 2,
    RAY_SHADOW = 4,            /* stopped by opaque shapes */
    RAY_TRANSPARENT_SHADOW = 8 /* dimmed by shapes with alpha */
} RayKind;

typedef struct ShapeSet {
    struct RTCSceneTy *scene;
    Bounds bounds; /* over all motion steps, a little wide */
} ShapeSet;

typedef enum {
    SHAPE_TRIANGLES,
    SHAPE_SPHERES,
    SHAPE_INSTANCE
} TraceShapeKind;

/* A shape moves in straight lines between its motion steps, which are spread evenly over ray times 0 to 1.
 * Its arrays are shared, not copied, and are padded as base/memory.h does. */
typedef struct {
    TraceShapeKind kind;
    int32_t id; /* what a hit reports; unique in a set, and small */
    unsigned seen_by;
    int motion_step_count;
    const void *points; /* [motion_step * point_count + i]: a vertex, or a centre and a radius */
    size_t point_size;
    size_t point_count;
    const uint32_t *triangles;
    size_t triangle_count;
    const ShapeSet *prototype;          /* of an instance; it holds no instances itself */
    const Affine *world_from_prototype; /* [motion_step] */
} TraceShape;

/* Over all its motion steps, a little wide. */
Bounds shape_bounds(const TraceShape *shape);

typedef struct RTCDeviceTy TraceDevice;

/* A strict device gives the same answers on every instruction set, and is slower. */
TraceDevice *trace_device_open(Isa isa, bool is_strict, int threads, tw_error *error);
void trace_device_close(TraceDevice *device);

/* Begin, add, finish. Failures are reported by the last. Free the set either way; a zeroed one may
 * be freed. */
void shape_set_begin(ShapeSet *set, TraceDevice *device);
void shape_set_add(ShapeSet *set, TraceDevice *device, const TraceShape *shape);
bool shape_set_finish(ShapeSet *set, TraceDevice *device, tw_error *error);
void shape_set_free(ShapeSet *set);

#endif
