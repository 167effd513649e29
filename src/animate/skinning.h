/* The vector kernels that move vertices: blend shapes and skinning. Each does the vertices from `first` up to
 * `end`. */
#ifndef ANIMATE_SKINNING_H
#define ANIMATE_SKINNING_H

#include "math/dispatch.h"
#include "scene/mesh.h"

/* Where a joint takes a vertex that follows it alone. */
typedef struct {
    Affine matrix;

    /* For dual quaternions: the matrix is the rotation after the stretch, but for its origin. */
    Quat rotation;
    Affine stretch;
} SkinJoint;

typedef struct {
    const Mesh *mesh;
    const SkinJoint *joints;
    const SkinJoint *unweighted; /* moves the vertices that have no influence */
    const Vec3 *rest_positions;  /* may be `positions` itself */
    const Vec3 *rest_normals;    /* of any length; NULL to leave normals alone */
    Vec3 *positions;
    Vec3 *normals;
} SkinJob;

DECLARE_KERNEL(void, skin_linear, (const SkinJob *job, uint32_t first, uint32_t end));
DECLARE_KERNEL(void, skin_dual_quaternion, (const SkinJob *job, uint32_t first, uint32_t end));

/* Adds weight · offset to each vector. */
DECLARE_KERNEL(void, blend_shape_add,
               (Vec3 * vectors, const Vec3 *offsets, float weight, uint32_t first, uint32_t end));

#endif
