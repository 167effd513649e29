/* Vectors in double precision, for the few places where a float's rounding would show. */
#ifndef MATH_VECTOR_DOUBLE_H
#define MATH_VECTOR_DOUBLE_H

#include "math/affine.h"

typedef struct {
    double x, y, z;
} DVec3;

#define DVEC3_ZERO ((DVec3){0, 0, 0})

static inline double min_double(double a, double b)
{
    return b > a ? a : b;
}

static inline double max_double(double a, double b)
{
    return b < a ? a : b;
}

static inline DVec3 dvec3_from(Vec3 v)
{
    return (DVec3){v.x, v.y, v.z};
}

static inline Vec3 dvec3_round(DVec3 v)
{
    return vec3((float)v.x, (float)v.y, (float)v.z);
}

static inline DVec3 dvec3_add_scaled(DVec3 a, DVec3 b, double factor)
{
    return (DVec3){a.x + b.x * factor, a.y + b.y * factor, a.z + b.z * factor};
}

static inline DVec3 dvec3_add(DVec3 a, DVec3 b)
{
    return dvec3_add_scaled(a, b, 1);
}

static inline DVec3 dvec3_sub(DVec3 a, DVec3 b)
{
    return dvec3_add_scaled(a, b, -1);
}

static inline DVec3 dvec3_scale(DVec3 v, double factor)
{
    return (DVec3){v.x * factor, v.y * factor, v.z * factor};
}

/* The largest magnitude of a component. */
static inline double dvec3_extent(DVec3 v)
{
    return max_double(max_double(fabs(v.x), fabs(v.y)), fabs(v.z));
}

static inline double dvec3_dot(DVec3 a, DVec3 b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline DVec3 dvec3_cross(DVec3 a, DVec3 b)
{
    return (DVec3){a.y * b.z - b.y * a.z, a.z * b.x - b.z * a.x, a.x * b.y - b.x * a.y};
}

static inline double dvec3_length(DVec3 v)
{
    return sqrt(dvec3_dot(v, v));
}

/* Zero stays zero. */
static inline DVec3 dvec3_normalize(DVec3 v)
{
    double length = dvec3_length(v);
    return length > 0 ? (DVec3){v.x / length, v.y / length, v.z / length} : DVEC3_ZERO;
}

/* What is left of `v` without its part along the unit vector `normal`. */
static inline DVec3 dvec3_reject(DVec3 v, DVec3 normal)
{
    return dvec3_add_scaled(v, normal, -dvec3_dot(v, normal));
}

static inline DVec3 dvec3_transform_vector(const Affine *m, DVec3 v)
{
    DVec3 sum = dvec3_add_scaled(dvec3_scale(dvec3_from(m->x), v.x), dvec3_from(m->y), v.y);
    return dvec3_add_scaled(sum, dvec3_from(m->z), v.z);
}

static inline DVec3 dvec3_transform_point(const Affine *m, DVec3 point)
{
    return dvec3_add(dvec3_transform_vector(m, point), dvec3_from(m->origin));
}

#endif
