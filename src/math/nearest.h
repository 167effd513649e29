/* The nearest points of lines and triangles. */
#ifndef MATH_NEAREST_H
#define MATH_NEAREST_H

#include "math/rigid.h"

/* How far along the line from `a` to `b` it comes nearest to the origin. */
static inline double line_nearest_share(DVec3 a, DVec3 b)
{
    DVec3 edge = dvec3_sub(b, a);
    double square = dvec3_square(edge);
    return square > 0 ? clamp_double(-dvec3_dot(a, edge) / square, 0, 1) : 0;
}

/* The weights of the corners at the triangle's nearest point to `point`. The triangle may be a line or a
 * point. */
DVec3 triangle_nearest_weights(DVec3 a, DVec3 b, DVec3 c, DVec3 point);

static inline DVec3 triangle_point(DVec3 a, DVec3 b, DVec3 c, DVec3 weights)
{
    return dmat3_apply(&(DMat3){a, b, c}, weights);
}

#endif
