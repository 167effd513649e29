/* Polygon meshes as authors describe them, and the way round their faces. */
#ifndef MESH_FACES_H
#define MESH_FACES_H

#include "base/memory.h"
#include "scene/mesh.h"

enum {
    MOST_MESH_FACES = 1 << 22, /* of a shape, an inline mesh or a subdivided one */
    MOST_FACE_CORNERS = 4096
};

/* Every face has 3 to MOST_FACE_CORNERS corners, and every index is in range. */
typedef struct {
    uint32_t point_count;
    const Vec3 *points;
    Faces faces;

    /* Each may be NULL. */
    const Vec3 *corner_normals;
    const Vec2 *corner_uvs[MESH_UV_SETS];
    const Vec4 *corner_colors;
    const int32_t *face_materials;
} Polygons;

/* Where polygons bring no normals, an edge is sharp if its faces meet at more than this many degrees. */
#define SHADE_FLAT 0.0f
#define SHADE_SMOOTH 180.0f

static inline uint32_t faces_corner_count(const Faces *faces)
{
    return faces->starts[faces->count];
}

static inline uint32_t faces_size(const Faces *faces, uint32_t face)
{
    return faces->starts[face + 1] - faces->starts[face];
}

static inline uint32_t faces_next_corner(const Faces *faces, uint32_t face, uint32_t corner)
{
    return corner + 1 < faces->starts[face + 1] ? corner + 1 : faces->starts[face];
}

static inline uint32_t faces_previous_corner(const Faces *faces, uint32_t face, uint32_t corner)
{
    return (corner > faces->starts[face] ? corner : faces->starts[face + 1]) - 1;
}

/* The listed vertex that a vertex is, or copies. */
static inline uint32_t mesh_listed_vertex(const Mesh *mesh, uint32_t vertex)
{
    return vertex < mesh->listed_count || !mesh->seam_sources
               ? vertex
               : mesh->seam_sources[vertex - mesh->listed_count];
}

#endif
