/* The built-in shapes, with normals and UVs. */
#ifndef MESH_SHAPES_H
#define MESH_SHAPES_H

#include "mesh/polygons.h"

typedef enum {
    MESH_PLANE,
    MESH_BOX,
    MESH_SPHERE,
    MESH_CYLINDER,
    MESH_CONE,
    MESH_CAPSULE,
    MESH_TORUS,
    MESH_LATHE
} ShapeKind;

/* Centred on the origin. The round ones turn about Y. */
typedef struct {
    ShapeKind kind;
    Vec3 size;        /* plane, box */
    int32_t cells[3]; /* plane, box: along each axis */
    float radius;
    float height;      /* cylinder, cone, capsule: from end to end */
    float tube_radius; /* torus */
    int32_t segments;  /* round the axis */
    int32_t rings;     /* along the outline */
    bool caps;         /* cylinder, cone */
    uint32_t profile_count;
    const Vec2 *profile; /* lathe: radius and height, from the bottom up */
} Shape;

Shape shape_default(ShapeKind kind);

/* A double, since a shape that is too fine must be refused before it is made. */
double shape_face_count(const Shape *shape);

/* The arrays are made in `arena`. These three are false when memory runs out. */
bool shape_polygons(Arena *arena, const Shape *shape, Polygons *polygons);
bool shape_mesh(Arena *arena, const Shape *shape, Mesh *mesh);

/* A limb of a stick figure: a capsule round the line from the origin to `tail`, which may be the origin. */
bool shape_limb(Arena *arena, Vec3 tail, float radius, Mesh *mesh);

#endif
