/* Affine transforms. Name one `a_from_b`, so that a wrong product looks wrong. */
#ifndef MATH_AFFINE_H
#define MATH_AFFINE_H

#include "math/quaternion.h"

/* The columns of a 3x4 matrix: where the three axes and the origin go. */
typedef struct {
    Vec3 x, y, z;
    Vec3 origin;
} Affine;

/* translate · rotate · scale */
typedef struct {
    Vec3 translation;
    Quat rotation;
    Vec3 scale;
} Trs;

#define AFFINE_IDENTITY ((Affine){{1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {0, 0, 0}})

static inline Vec3 affine_vector(const Affine *m, Vec3 v)
{
    return vec3_add_scaled(vec3_add_scaled(vec3_scale(m->x, v.x), m->y, v.y), m->z, v.z);
}

static inline Vec3 affine_point(const Affine *m, Vec3 point)
{
    return vec3_add(affine_vector(m, point), m->origin);
}

Affine affine_multiply(const Affine *a_from_b, const Affine *b_from_c);
float affine_determinant(const Affine *m);

/* A matrix with no inverse gives one that sends everything to the origin. */
Affine affine_inverse(const Affine *m);

/* The matrix that carries normals: the inverse transpose up to a positive factor, defined for flattened
 * transforms too. Apply it with affine_vector() and normalise. */
Affine affine_for_normals(const Affine *m);

Affine affine_from_trs(Trs trs);

/* Splits by polar decomposition. Shear is dropped; a mirror gives a negative scale. */
Trs affine_to_trs(const Affine *m);

/* A box that holds the transformed box. */
Bounds affine_bounds(const Affine *m, Bounds bounds);

#endif
