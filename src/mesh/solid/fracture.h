/* Breaks a closed mesh into the Voronoi cells of seeded points inside it. */
#ifndef MESH_SOLID_FRACTURE_H
#define MESH_SOLID_FRACTURE_H

#include "mesh/solid/shard.h"

typedef struct {
    uint32_t cell_count;
    uint64_t seed;
    bool is_inside_out; /* the mesh's faces run clockwise from outside */
    ShardMaterials materials;
} FractureRequest;

/* A cell that falls apart gives several shards. False when memory runs out. */
bool mesh_fracture(Arena *arena, const Mesh *mesh, const FractureRequest *request, Shards *shards);

#endif
