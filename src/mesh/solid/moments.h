/* The volume of a solid and how it is spread, from which its mass, centre and inertia follow. */
#ifndef MESH_SOLID_MOMENTS_H
#define MESH_SOLID_MOMENTS_H

#include "mesh/solid/hull.h"
#include "scene/mesh.h"
#include "scene/shape.h"

/* Integrals over the solid, which add up from part to part. */
typedef struct {
    double volume;
    DVec3 first;  /* of x */
    DMat3 second; /* of x xᵀ */
} SolidMoments;

/* Of a closed mesh, whichever way it is wound. */
SolidMoments moments_of_mesh(const Mesh *mesh, const Vec3 *positions);
SolidMoments moments_of_hull(const Hull *hull);

/* Of the true box, sphere, cylinder, cone, capsule or torus. */
SolidMoments moments_of_shape(const Shape *shape);

/* Adds a part as `linear` and then `shift` place it. */
void moments_add(SolidMoments *sum, const SolidMoments *part, const DMat3 *linear, DVec3 shift);

static inline DVec3 moments_center(const SolidMoments *moments)
{
    return dvec3_scale(moments->first, moments->volume > 0 ? 1 / moments->volume : 0);
}

/* About the centre, for a mass of 1. */
DMat3 moments_inertia(const SolidMoments *moments);

#endif
