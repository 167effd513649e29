/* The triangles of all still obstacles in world space, under one tree. A search then needs one walk and no
 * transforms, and most of what it finds can be passed over cheaply. */
#ifndef COLLIDE_STILL_TRIANGLES_H
#define COLLIDE_STILL_TRIANGLES_H

#include "base/memory.h"
#include "collide/step_motion.h"
#include "trace/box_tree.h"

typedef struct {
    DVec3 corners[3];
    DVec3 normal; /* unit; zero for a sliver */
    uint32_t obstacle;
    uint32_t triangle;
} StillTriangle;

/* Empty when zeroed. */
typedef struct {
    ARRAY(StillTriangle) list;
    BoxTree tree;
} StillTriangles;

/* False when memory runs out. */
bool still_triangles_add(StillTriangles *triangles, const StepMotion *step_motion, int32_t surface,
                         uint32_t obstacle);
bool still_triangles_build(StillTriangles *triangles, BvhBuilder *builder, tw_error *error);
void still_triangles_free(StillTriangles *triangles);

/* A quick test, which is true only if the sphere keeps clear of the triangle for the sweep's first `seconds`.
 */
bool still_triangle_is_passed(const StillTriangle *triangle, const Sweep *sweep, double seconds);

#endif
