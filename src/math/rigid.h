/* Rotations, 3x3 matrices and rigid transforms in double precision, for physics. */
#ifndef MATH_RIGID_H
#define MATH_RIGID_H

#include "math/vector_double.h"

typedef struct {
    double x, y, z, w;
} DQuat;

/* By columns. */
typedef struct {
    DVec3 x, y, z;
} DMat3;

/* A turn and then a move. */
typedef struct {
    DMat3 axes;
    DVec3 origin;
} RigidTransform;

#define DQUAT_IDENTITY ((DQuat){0, 0, 0, 1})
#define DMAT3_IDENTITY ((DMat3){{1, 0, 0}, {0, 1, 0}, {0, 0, 1}})
#define RIGID_IDENTITY ((RigidTransform){{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, {0, 0, 0}})

static inline double clamp_double(double value, double low, double high)
{
    return min_double(max_double(value, low), high);
}

static inline double dvec3_at(DVec3 v, int axis)
{
    return axis == 0 ? v.x : axis == 1 ? v.y : v.z;
}

static inline DVec3 dvec3_negate(DVec3 v)
{
    return (DVec3){-v.x, -v.y, -v.z};
}

static inline double dvec3_square(DVec3 v)
{
    return dvec3_dot(v, v);
}

static inline double dvec3_distance(DVec3 a, DVec3 b)
{
    return dvec3_length(dvec3_sub(a, b));
}

static inline DVec3 dvec3_lerp(DVec3 from, DVec3 to, double share)
{
    return dvec3_add_scaled(from, dvec3_sub(to, from), share);
}

/* Some unit vector at a right angle to `v`. */
static inline DVec3 dvec3_perpendicular(DVec3 v)
{
    return dvec3_normalize(fabs(v.x) > fabs(v.z) ? (DVec3){-v.y, v.x, 0} : (DVec3){0, -v.z, v.y});
}

/* Twice the triangle's area, along its normal. */
static inline DVec3 triangle_area_vector(DVec3 a, DVec3 b, DVec3 c)
{
    return dvec3_cross(dvec3_sub(b, a), dvec3_sub(c, a));
}

/* The box of a ball. */
static inline Bounds bounds_around(DVec3 center, double radius)
{
    DVec3 reach = {radius, radius, radius};
    return (Bounds){dvec3_round(dvec3_sub(center, reach)), dvec3_round(dvec3_add(center, reach))};
}

static inline Bounds bounds_widen(Bounds box, float margin)
{
    Vec3 reach = vec3(margin, margin, margin);
    return (Bounds){vec3_sub(box.low, reach), vec3_add(box.high, reach)};
}

/* All that the box covers on its way. */
static inline Bounds bounds_sweep(Bounds box, DVec3 travel)
{
    Vec3 shift = dvec3_round(travel);
    return bounds_join(box, (Bounds){vec3_add(box.low, shift), vec3_add(box.high, shift)});
}

static inline bool bounds_overlap(Bounds a, Bounds b)
{
    return a.low.x <= b.high.x && b.low.x <= a.high.x && a.low.y <= b.high.y && b.low.y <= a.high.y &&
           a.low.z <= b.high.z && b.low.z <= a.high.z;
}

static inline DVec3 dmat3_column(const DMat3 *m, int axis)
{
    return axis == 0 ? m->x : axis == 1 ? m->y : m->z;
}

static inline DVec3 dmat3_apply(const DMat3 *m, DVec3 v)
{
    return dvec3_add_scaled(dvec3_add_scaled(dvec3_scale(m->x, v.x), m->y, v.y), m->z, v.z);
}

/* Applies the transpose, which undoes a rotation. */
static inline DVec3 dmat3_unapply(const DMat3 *m, DVec3 v)
{
    return (DVec3){dvec3_dot(m->x, v), dvec3_dot(m->y, v), dvec3_dot(m->z, v)};
}

static inline DMat3 dmat3_multiply(const DMat3 *a, const DMat3 *b)
{
    return (DMat3){dmat3_apply(a, b->x), dmat3_apply(a, b->y), dmat3_apply(a, b->z)};
}

static inline DMat3 dmat3_scale(const DMat3 *m, double factor)
{
    return (DMat3){dvec3_scale(m->x, factor), dvec3_scale(m->y, factor), dvec3_scale(m->z, factor)};
}

/* m + factor · a bᵀ */
static inline DMat3 dmat3_add_outer(const DMat3 *m, DVec3 a, DVec3 b, double factor)
{
    return (DMat3){dvec3_add_scaled(m->x, a, factor * b.x), dvec3_add_scaled(m->y, a, factor * b.y),
                   dvec3_add_scaled(m->z, a, factor * b.z)};
}

static inline DMat3 dmat3_of_affine(const Affine *m)
{
    return (DMat3){dvec3_from(m->x), dvec3_from(m->y), dvec3_from(m->z)};
}

double dmat3_determinant(const DMat3 *m);

/* Zero for a matrix that has none. */
DMat3 dmat3_inverse(const DMat3 *m);

/* m · tensor · mᵀ: a tensor in other axes. */
DMat3 dmat3_transform_tensor(const DMat3 *m, const DMat3 *tensor);

static inline DVec3 rigid_point(const RigidTransform *m, DVec3 point)
{
    return dvec3_add(dmat3_apply(&m->axes, point), m->origin);
}

/* The point that the transform takes to `point`. */
static inline DVec3 rigid_point_back(const RigidTransform *m, DVec3 point)
{
    return dmat3_unapply(&m->axes, dvec3_sub(point, m->origin));
}

static inline DQuat dquat_conjugate(DQuat q)
{
    return (DQuat){-q.x, -q.y, -q.z, q.w};
}

static inline Quat dquat_round(DQuat q)
{
    return (Quat){(float)q.x, (float)q.y, (float)q.z, (float)q.w};
}

static inline DVec3 dquat_rotate(DQuat q, DVec3 v)
{
    DVec3 axis = {q.x, q.y, q.z};
    DVec3 twice = dvec3_scale(dvec3_cross(axis, v), 2);
    return dvec3_add(dvec3_add_scaled(v, twice, q.w), dvec3_cross(axis, twice));
}

/* Each gives a unit quaternion. */
DQuat dquat_from(Quat q);
DQuat dquat_between(DVec3 from, DVec3 to); /* the smallest turn from one unit vector to another */
DQuat dquat_of_axes(const DMat3 *axes);

/* `b` is applied first. */
DQuat dquat_multiply(DQuat a, DQuat b);
DMat3 dquat_axes(DQuat q);

/* Turns `q` further by a rotation vector in the world. */
DQuat dquat_turn(DQuat q, DVec3 rotation);

/* The rotation vector in the world that takes `from` to `to` the short way. */
DVec3 dquat_difference(DQuat from, DQuat to);

#endif
