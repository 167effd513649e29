/* Covers a mesh, which may be concave or open, with a few convex hulls. */
#ifndef MESH_SOLID_DECOMPOSE_H
#define MESH_SOLID_DECOMPOSE_H

#include "mesh/solid/hull.h"
#include "scene/mesh.h"

enum {
    DECOMPOSE_MOST_HULLS = 64
};

typedef ITEMS(Hull) HullList;

/* A convex mesh gives one hull. The mesh has a triangle. False when memory runs out. */
bool mesh_decompose(Arena *arena, const Mesh *mesh, const Vec3 *positions, HullList *hulls);

#endif
