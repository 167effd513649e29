/* A spline through space that is travelled by distance, with a frame that never flips. */
#ifndef MATH_ARC_PATH_H
#define MATH_ARC_PATH_H

#include "base/memory.h"
#include "math/vector.h"

typedef enum {
    ARC_NATURAL,
    ARC_CATMULL_ROM,
    ARC_BSPLINE,
    ARC_LINEAR,
    ARC_BEZIER /* two handles stand between each point and the next */
} ArcSpline;

/* Neighbours differ, the last and first of a closed path too; only Bezier handles may lie on their points. */
typedef struct {
    const Vec3 *points;
    size_t count; /* at least 2; for Bezier 3n + 1, or 3n if closed */
    ArcSpline spline;
    bool closed;
    Vec3 up; /* unit */
} ArcPoints;

typedef struct {
    Vec3 position;
    Vec3 forward; /* unit */
    Vec3 right;   /* unit, across `forward`, and level wherever the path is not steep */
} ArcFrame;

typedef struct ArcPath ArcPath;

/* NULL when memory runs out. */
const ArcPath *arc_path_build(Arena *arena, ArcPoints points);
double arc_path_length(const ArcPath *path);

/* A closed path repeats, and an open one holds its ends. */
ArcFrame arc_path_at(const ArcPath *path, double distance);

/* How sharply it turns right, in radians per unit of length, smoothed over about one span. */
float arc_path_turning(const ArcPath *path, double distance);

#endif
