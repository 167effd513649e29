/* A mesh while an importer fills it in: first its sizes are planned, then its pieces are written. */
#ifndef LOAD_ASSET_DRAFT_H
#define LOAD_ASSET_DRAFT_H

#include "load/asset/import.h"

typedef struct {
    size_t vertex_count;
    size_t triangle_count;
    size_t influence_count; /* at most; 0 for a mesh with no weights */
    size_t shape_count;
    bool has_normals;
    bool has_tangents;
    bool has_uvs[MESH_UV_SETS];
    bool has_colors;
    bool has_shape_normals;
    bool has_triangle_materials;
} MeshPlan;

typedef struct {
    const char *name;
    Vec3 *position_offsets;
    Vec3 *normal_offsets;
} ShapeDraft;

/* The arrays of Mesh, NULL where the plan has none. Colours start white, and the rest zero. */
typedef struct {
    MeshPlan plan;
    uint32_t *triangles;
    int32_t *triangle_materials;
    int32_t material;
    Vec3 *positions;
    Vec3 *normals;
    Vec4 *tangents;
    Vec2 *uvs[MESH_UV_SETS];
    Vec4 *colors;
    ShapeDraft *shapes;
    uint32_t *influence_starts;
    Influence *influences; /* positive; they need not sum to 1 */
} MeshDraft;

bool draft_begin(Import *import, const MeshPlan *plan, MeshDraft *draft);

void draft_set_material(MeshDraft *draft, size_t first_triangle, size_t count, int32_t material);

/* Normalises normals and weights, refuses positions that are not finite, and adds the mesh to the scene.
 * Gives its index, or NONE. `name` is for messages. */
int32_t draft_finish(Import *import, MeshDraft *draft, const char *name);

#endif
