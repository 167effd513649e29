/* The built-in shapes, with normals and UVs. */
#ifndef MESH_SHAPES_H
#define MESH_SHAPES_H

#include "mesh/polygons.h"
#include "scene/shape.h"

Shape shape_default(ShapeKind kind);

/* The angle for mesh_from_polygons() that gives the shape its usual look. */
float shape_smooth_angle(const Shape *shape);

/* 0 for a shape that takes none. */
float shape_largest_bevel(const Shape *shape);

/* A double, since a shape that is too fine must be refused before it is made. */
double shape_face_count(const Shape *shape);

/* The arrays are made in `arena`. This and the next are false when memory runs out. */
bool shape_polygons(Arena *arena, const Shape *shape, Polygons *polygons);

/* A limb of a stick figure: a capsule round the line from the origin to `tail`, which may be the origin. */
bool shape_limb(Arena *arena, Vec3 tail, float radius, Mesh *mesh);

#endif
