/* Where the strands of fur stand on a mesh at rest, and how each leans. */
#ifndef RENDER_GEOMETRY_FUR_ROOTS_H
#define RENDER_GEOMETRY_FUR_ROOTS_H

#include "scene/mesh.h"
#include "scene/modeling/fur.h"

/* Its vectors lie along the surface, in the axes of skin_axes(), so they turn as the triangle does. */
typedef struct {
    uint32_t triangle;
    Vec2 barycentric;
    Vec2 lean;
    Vec2 pull;    /* from the root to where the tip is drawn, in lengths of the triangle's first edge */
    float length; /* metres */
} FurRoot;

typedef struct {
    Vec3 along; /* as nearly the triangle's first edge as it can be */
    Vec3 across;
    Vec3 normal;
    float edge; /* the length of that edge */
} SkinAxes;

/* `normal` need not be unit, and is zero for the triangle's own. */
SkinAxes skin_axes(const Vec3 corners[3], Vec3 normal, bool is_mirrored);

static inline Vec3 blend_at_root(const FurRoot *root, const Vec3 corners[3])
{
    Vec3 value = vec3_add_scaled(corners[0], vec3_sub(corners[1], corners[0]), root->barycentric.x);
    return vec3_add_scaled(value, vec3_sub(corners[2], corners[0]), root->barycentric.y);
}

/* One of a mesh's arrays of vectors, at a root. */
Vec3 mesh_value_at_root(const Mesh *mesh, const Vec3 *values, const FurRoot *root);

double mesh_surface_area(const Mesh *mesh);

/* Spreads `count` roots evenly over a mesh whose area is above 0. */
void fur_roots_scatter(const Fur *fur, const Mesh *mesh, FurRoot *roots, uint32_t count);

#endif
