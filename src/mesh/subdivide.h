/* Catmull-Clark subdivision, worked out once as stencils that any pose of the mesh can use. */
#ifndef MESH_SUBDIVIDE_H
#define MESH_SUBDIVIDE_H

#include "base/pool.h"
#include "mesh/polygons.h"

/* How many faces a mesh has after `levels` rounds, to hold against MOST_MESH_FACES first. */
double subdivided_face_count(const Mesh *mesh, int levels);

/* Sets mesh->subdivision. `levels` is 1 to MOST_SUBDIVISIONS. An imported mesh is joined where its vertices
 * coincide. False when memory runs out. */
bool mesh_subdivide(Arena *arena, Mesh *mesh, int levels, float smooth_angle);

/* `points` starts with the coarse mesh's vertices, and holds first_drawn more than the smooth mesh's. */
void subdivision_apply(const Subdivision *subdivision, Vec3 *points, Pool *pool);

#endif
