/* Values that run through keys, and what they do between and beyond them. */
#ifndef MATH_CURVE_H
#define MATH_CURVE_H

#include <stdint.h>

#include "math/easing.h"
#include "math/quaternion.h"

typedef enum {
    INTERPOLATION_STEP,
    INTERPOLATION_LINEAR,      /* slerp for quaternions */
    INTERPOLATION_HERMITE,     /* quaternions by component, then normalised, as in glTF */
    INTERPOLATION_BEZIER,      /* from here to the B-spline: cubics whose tangents math/spline.h finds; */
    INTERPOLATION_CATMULL_ROM, /* between quaternions they stay on the sphere */
    INTERPOLATION_NATURAL,
    INTERPOLATION_BSPLINE,
    INTERPOLATION_EASED, /* plus EASE_END_COUNT · family + end */
    INTERPOLATION_COUNT = INTERPOLATION_EASED + EASE_END_COUNT * EASING_FAMILY_COUNT
} Interpolation;

typedef enum {
    EXTRAPOLATION_HOLD,
    EXTRAPOLATION_LINEAR, /* along the first key's in tangent and the last key's out tangent */
    EXTRAPOLATION_CYCLE,
    EXTRAPOLATION_CYCLE_OFFSET,
    EXTRAPOLATION_MIRROR
} Extrapolation;

/* How far a key's two Bezier handles reach in time, as shares of the spans beside it. At a third, time runs
 * evenly. A handle's height is always a third of tangent · span. */
typedef struct {
    float in;
    float out;
} HandleReach;

#define EVEN_REACH (1.0f / 3)

typedef struct {
    uint32_t key_count;
    uint32_t width; /* numbers in a key */
    Interpolation interpolation;
    Extrapolation before;
    Extrapolation after;
    const double *times;      /* never falling; curves may share them */
    const float *values;      /* quaternions are x, y, z, w */
    const float *in_tangents; /* per unit of time; on the sphere, x, y and z are an angular velocity */
    const float *out_tangents;
    const uint8_t *interpolations; /* of the span after each key, in place of `interpolation`; may be NULL */
    const HandleReach *reaches;    /* for each key; may be NULL */
    const float *controls;         /* the keys as given, where a B-spline only approaches them; may be NULL */
} Curve;

static inline Interpolation curve_interpolation(const Curve *curve, uint32_t span)
{
    return curve->interpolations ? (Interpolation)curve->interpolations[span] : curve->interpolation;
}

/* The last key at or before `time`, or else the first. Here and below, the curve has at least one key. */
uint32_t curve_key_at(const Curve *curve, double time);

/* Writes `count` of the curve's numbers, from number `first` on. */
void curve_sample(const Curve *curve, double time, uint32_t first, uint32_t count, float *values);

float curve_number(const Curve *curve, double time);
Vec3 curve_vector(const Curve *curve, double time);
Quat curve_rotation(const Curve *curve, double time);

/* A way along a curve, in either direction, for motion blur. */
typedef struct {
    double from;
    double to;
    double instant; /* a span this short, between far longer ones, is taken for a jump */
} CurveTravel;

/* The value at `to`, had the curve not jumped since `from`. It jumps at a step and where a cycle starts
 * again. With no jump on the way, these give the very bits of curve_sample() and curve_rotation(). */
void curve_travel_numbers(const Curve *curve, CurveTravel travel, uint32_t first, uint32_t count,
                          float *values);
Quat curve_travel_rotation(const Curve *curve, CurveTravel travel);

/* For a curve of single numbers, fills in the integral from the first key to each key. */
void curve_fill_areas(const Curve *curve, double *areas);

/* The integral from the first key to any time. */
double curve_area(const Curve *curve, const double *areas, double time);

#endif
