/* Makes a curve from keys as an author gives them, by finding the tangents of each kind of spline. */
#ifndef MATH_SPLINE_H
#define MATH_SPLINE_H

#include "base/memory.h"
#include "math/curve.h"

enum {
    SPLINE_MOST_WIDTH = 4
};

/* What an author may say about one side of a key. */
typedef struct {
    float tangent[SPLINE_MOST_WIDTH]; /* for a Hermite span; of a rotation, radians about its own axes */
    bool has_handle;                  /* for a Bezier span of numbers */
    double handle_time;               /* on its own side of the key */
    float handle_value[SPLINE_MOST_WIDTH];
} SplineSide;

typedef struct {
    double time;
    float value[SPLINE_MOST_WIDTH];
    Interpolation interpolation; /* of the span after it */
    const SplineSide *sides;     /* before and after; may be NULL */
} SplineKey;

typedef struct {
    const SplineKey *keys; /* at least one, at rising times */
    uint32_t count;
    uint32_t width;
    bool is_rotation; /* the values are unit quaternions */
} SplineKeys;

/* Fills in all of `curve` but its extrapolation. False when memory runs out. */
bool spline_build(Arena *arena, SplineKeys keys, Curve *curve);

#endif
