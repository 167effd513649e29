/* A sphere on a parabola against a triangle whose corners move in straight lines. */
#ifndef COLLIDE_MOVING_TRIANGLE_H
#define COLLIDE_MOVING_TRIANGLE_H

#include "math/vector_double.h"

typedef struct {
    DVec3 corners[3];
    DVec3 velocities[3]; /* m/s */
    bool moves;          /* false promises that they are zero */
} MovingTriangle;

/* The path of a sphere's centre. */
typedef struct {
    DVec3 position;
    DVec3 velocity;
    DVec3 acceleration;
    double duration;  /* seconds */
    double radius;    /* the distance that it must keep from every triangle */
    double tolerance; /* it may be stopped this much farther away; above 0 */
} Sweep;

/* The point of a triangle that is nearest to a sphere's centre. */
typedef struct {
    double distance;
    DVec3 normal;   /* unit, towards the centre; on the triangle itself, that of its front */
    DVec3 turning;  /* how the normal changes in a second, as the triangle turns */
    DVec3 velocity; /* that the centre needs in order to stay over the point, m/s */
} NearestPoint;

NearestPoint triangle_nearest(const MovingTriangle *triangle, DVec3 center);

/* A time up to which the sphere keeps its distance from the triangle, and at which it touches, unless the
 * search for that was too slow. Above `latest` it only says that there is no touch until then. */
double triangle_sweep(const MovingTriangle *triangle, const Sweep *sweep, double latest);

/* A point's place in the triangle's own frame: along two edges from corner 0, and along the normal. */
DVec3 triangle_place_of(const MovingTriangle *triangle, DVec3 point);

/* Where that place is in the world, and how fast it moves. */
void triangle_follow_place(const MovingTriangle *triangle, DVec3 place, DVec3 *position, DVec3 *velocity);

#endif
