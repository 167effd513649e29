/* Convex hulls with a limited number of vertices. */
#ifndef MESH_SOLID_HULL_H
#define MESH_SOLID_HULL_H

#include <stdint.h>

#include "base/memory.h"
#include "math/rigid.h"

enum {
    HULL_MOST_VERTICES = 128,
    HULL_MOST_FACE_CORNERS = 16
};

/* A flat polygon, whose corners run round it in either direction. */
typedef struct {
    DVec3 normal;  /* unit, outwards */
    double offset; /* of its plane along the normal */
    uint8_t corner_count;
    uint8_t corners[HULL_MOST_FACE_CORNERS];
} HullFace;

typedef struct {
    uint32_t vertex_count;
    uint32_t face_count;
    const DVec3 *vertices;
    const HullFace *faces;
    double volume;
} Hull;

/* Takes the points that stand out farthest, up to `most_vertices`, which is at least 6. Points that are flat
 * or in a line get a little thickness. `count` is at least 1. False when memory runs out. */
bool hull_build(Arena *arena, const DVec3 *points, size_t count, uint32_t most_vertices, Hull *hull);

/* The hull as `linear` and then `shift` place it. `linear` has an inverse. False when memory runs out. */
bool hull_transform(Arena *arena, const Hull *hull, const DMat3 *linear, DVec3 shift, Hull *result);

/* Which of the points lies farthest along the direction; the first of equals. */
static inline size_t points_farthest(const DVec3 *points, size_t count, DVec3 direction)
{
    size_t best = 0;
    double farthest = dvec3_dot(points[0], direction);
    for (size_t i = 1; i < count; i++) {
        double along = dvec3_dot(points[i], direction);
        best = along > farthest ? i : best;
        farthest = max_double(along, farthest);
    }
    return best;
}

#endif
