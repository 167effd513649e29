/* The mesh of a tube along a path. It has the same vertices whatever stretch is shown: those outside that
 * stretch lie on its ends. */
#ifndef MESH_PATH_TUBE_H
#define MESH_PATH_TUBE_H

#include "scene/mesh.h"
#include "scene/modeling/path_tube.h"

/* A double, since a tube that is too fine must be refused before it is made. */
double path_tube_face_count(const PathTube *tube, ArcPoints points);

/* Sets tube->course, and makes the mesh at its whole length. `tube->rings` is above 0, and `path` is that of
 * `points`. False when memory runs out. */
bool path_tube_mesh(Arena *arena, PathTube *tube, ArcPoints points, const ArcPath *path, Mesh *mesh);

/* From its start to its end, at its radius. */
void path_tube_place(const PathTube *tube, Vec3 *positions, Vec3 *normals);

#endif
