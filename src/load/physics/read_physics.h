/* What the readers of the kinds of physics share. */
#ifndef LOAD_PHYSICS_READ_PHYSICS_H
#define LOAD_PHYSICS_READ_PHYSICS_H

#include "load/reader.h"

/* The node itself if it has a mesh, or else the one node of its asset that has. Reports if there is none, or
 * more. */
int32_t physics_mesh_node(SceneReader *reader, const Json *json, int32_t node);

/* Gives the node a mesh of its own, and returns it; NULL when memory runs out. Other pointers to meshes go
 * stale. */
Mesh *physics_set_mesh(SceneReader *reader, int32_t node, const Mesh *mesh);

#endif
