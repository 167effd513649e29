/* How far apart two convex shapes are, or how deep in each other. */
#ifndef COLLIDE_SEPARATION_H
#define COLLIDE_SEPARATION_H

#include "collide/convex.h"

typedef struct {
    DVec3 normal;    /* unit, from `a` towards `b` */
    double distance; /* below 0 where they overlap */
    DVec3 on_a;      /* the nearest or deepest point of its surface */
} Separation;

/* The room between them along a unit direction. */
double convex_gap(const Convex *a, const Convex *b, DVec3 normal);

/* `hint` is a recent normal, or zero. A distance above `enough` may be too small, and then comes with no
 * point. */
Separation convex_separation(const Convex *a, const Convex *b, DVec3 hint, double enough);

/* Between a shape and a point. */
Separation convex_to_point(const Convex *convex, DVec3 point);

#endif
