/* The nearest point that satisfies a few linear constraints. */
#ifndef MATH_HALF_SPACES_H
#define MATH_HALF_SPACES_H

#include "math/vector_double.h"

/* The points x with normal · x ≥ offset. The normal is a unit vector. */
typedef struct {
    DVec3 normal;
    double offset;
} HalfSpace;

/* Moves the point to the nearest one inside all of them. False, and leaves it alone, if there is none. */
bool half_spaces_enter(const HalfSpace *spaces, int count, DVec3 *point);

#endif
