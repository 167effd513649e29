/* What a particle asks of the obstacles: when its sphere first touches one, and what it touches now. No
 * answer depends on the order in which triangles are met. Times are shares of the step. */
#ifndef COLLIDE_SWEEP_H
#define COLLIDE_SWEEP_H

#include "collide/obstacles.h"

enum {
    MOST_TOUCHES = 8
};

typedef struct {
    NearestPoint nearest;
    uint32_t obstacle;
    uint32_t triangle;
    bool moves;
} SurfaceContact;

typedef struct {
    int count;
    SurfaceContact items[MOST_TOUCHES]; /* nearest first, ties by obstacle and triangle */
} SurfaceContacts;

/* The seconds until the first touch with a member of `group`; above the sweep's duration if there is none. A
 * sweep against what moves must end within the span in which it starts. */
double sweep_first_touch(const Obstacles *obstacles, const ObstacleGroup *group, const Sweep *sweep,
                         double share);

/* Does anything that moves come within `reach` of the point during the step? It may err towards yes. */
bool sweep_is_near_motion(const Obstacles *obstacles, DVec3 center, double reach);

typedef void TriangleVisitor(void *context, uint32_t obstacle, uint32_t triangle);

/* Visits the triangles that are within `reach` of a centre at `share`, or if `is_swept` at any time from then
 * to the step's end. They come in any order, some more than once, and with some that are farther. */
void sweep_visit_near(const Obstacles *obstacles, DVec3 center, double reach, double share, bool is_swept,
                      TriangleVisitor *visit, void *context);

/* The surfaces within `reach` of a centre, one touch for each. A triangle is left out if it rises less than
 * `flatness` above the plane of a nearer touch, so the seams of a flat or convex surface are not felt. */
void sweep_touches(const Obstacles *obstacles, DVec3 center, double reach, double flatness, double share,
                   SurfaceContacts *touches);

#endif
