/* Boxes and planes, cut into grids. */
#ifndef MESH_BOX_H
#define MESH_BOX_H

#include "mesh/polygons.h"
#include "scene/shape.h"

double box_face_count(const Shape *shape);

/* Each side shows the whole image. False when memory runs out. */
bool box_polygons(Arena *arena, const Shape *shape, Polygons *polygons);

#endif
