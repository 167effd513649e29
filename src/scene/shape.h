/* How an object's "mesh" is written. The loader turns it into a Mesh. */
#ifndef SCENE_SHAPE_H
#define SCENE_SHAPE_H

#include "scene/modeling/text_style.h"
#include "scene/property.h"

typedef enum {
    MESH_POLYGONS, /* no shape: the scene lists vertices and faces */
    MESH_PLANE,
    MESH_BOX,
    MESH_SPHERE,
    MESH_CYLINDER,
    MESH_CONE,
    MESH_CAPSULE,
    MESH_TORUS,
    MESH_LATHE,
    MESH_TEXT,
    MESH_SVG
} ShapeKind;

enum {
    MOST_SHAPE_SEGMENTS = 1 << 16,
    MOST_BEVEL_SEGMENTS = 32,
    CAPSULE_RADII = 4 /* the usual height of a capsule */
};

/* Centred on the origin. The round ones turn about Y. */
typedef struct Shape {
    ShapeKind kind;
    Vec3 size;        /* plane, box */
    int32_t cells[3]; /* plane, box: along each axis */
    float radius;
    float height;      /* cylinder, cone, capsule: from end to end */
    float tube_radius; /* torus */
    int32_t segments;  /* round the axis */
    int32_t rings;     /* along the outline */
    bool caps;         /* cylinder, cone */
    float bevel;       /* box, cylinder, text, SVG: the radius of the edges */
    int32_t bevel_segments;
    uint32_t profile_count;
    const Vec2 *profile; /* lathe: radius and height, from the bottom up; only its ends may be on the axis */
} Shape;

typedef enum {
    MESH_SHADING_AUTOMATIC,
    MESH_SHADING_FLAT,
    MESH_SHADING_SMOOTH,
    MESH_SHADING_ANGLE
} MeshShading;

#define USUAL_SMOOTH_ANGLE 30.0f

typedef struct {
    Shape shape;
    MeshShading shading;
    float smooth_angle;
    int32_t subdivisions;
    bool is_deformed; /* its object has deformers, so it needs more faces than it would have */

    /* Of text and SVG. */
    float depth;
    float edge_length;
    bool fills;
    int32_t font_index;
    TextStyle text;
} MeshRecipe;

extern const Table MESH_RECIPE_TABLE;

#endif
