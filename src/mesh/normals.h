/* Vertex normals that follow from the faces. What returns bool is false when memory runs out. */
#ifndef MESH_NORMALS_H
#define MESH_NORMALS_H

#include "base/pool.h"
#include "mesh/faces.h"
#include "mesh/numbering.h"

/* For each corner, a number that it shares with the corners that are shaded smoothly with it. */
bool normals_group_corners(Arena *arena, const Polygons *polygons, float smooth_angle, Numbering *groups);

/* `groups` numbers the corners of mesh->faces. All corners of one vertex are in one group. */
bool normals_make_rule(Arena *arena, const Mesh *mesh, const Numbering *groups, NormalRule *rule);

/* How many vectors normals_derive() needs to work in. */
size_t normals_scratch_size(const Mesh *mesh, const NormalRule *rule);

void normals_derive(const Mesh *mesh, const NormalRule *rule, const Vec3 *positions, Vec3 *scratch,
                    Vec3 *normals, Pool *pool);

/* For a mesh whose normals were given: makes each blend shape turn them as it turns the faces. */
bool normals_for_blend_shapes(Arena *arena, const Mesh *mesh, BlendShape *shapes, uint32_t shape_count);

#endif
