/* Makes triangle meshes from polygons. */
#ifndef MESH_POLYGONS_H
#define MESH_POLYGONS_H

#include "mesh/faces.h"

/* The points become the listed vertices, in order. `polygons` is not kept. False if memory runs out. */
bool mesh_from_polygons(Arena *arena, const Polygons *polygons, float smooth_angle, Mesh *mesh);

/* From a value of `size` bytes for each point or vertex, one for each corner. NULL when memory runs out. */
void *faces_gather(Arena *arena, const Faces *faces, const void *values, size_t size);

#endif
