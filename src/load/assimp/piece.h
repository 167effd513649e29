/* One of Assimp's meshes, as a piece of the one Mesh that all those of a node become. */
#ifndef LOAD_ASSIMP_PIECE_H
#define LOAD_ASSIMP_PIECE_H

#include "load/asset/draft.h"
#include "load/assimp/model.h"

/* Assimp gives every corner of a face its own vertex. Those that are equal in every way are joined again. */
typedef struct {
    const struct aiMesh *mesh;
    bool has_colors;
    uint32_t *joined; /* for each of Assimp's vertices, ours, from first_vertex */
    uint32_t *kept;   /* for each of ours, the first of Assimp's */
    uint32_t vertex_count;
    size_t first_vertex;
    size_t first_triangle;
    size_t triangle_count;
} MeshPiece;

/* Checks the mesh, joins its vertices, and adds its needs to the plan. */
bool piece_plan(AssimpModel *model, const struct aiMesh *mesh, MeshPiece *piece, MeshPlan *plan);

/* Pieces are written in their order. `joints` has the skin's index for each of the mesh's bones. */
void piece_write(const MeshPiece *piece, const uint32_t *joints, MeshDraft *draft);

#endif
