/* The faces of one cell of a broken mesh, and the meshes that are made from them. */
#ifndef MESH_SOLID_SHARD_H
#define MESH_SOLID_SHARD_H

#include "base/memory.h"
#include "math/clip.h"
#include "scene/mesh.h"

/* A convex polygon. */
typedef struct {
    uint32_t first; /* into the corners */
    uint32_t count;
    int32_t source; /* the triangle of the whole that it is part of; NONE on a crack */
    Bounds bounds;
} ShardFace;

typedef struct {
    ARRAY(DVec3) corners;
    ARRAY(ShardFace) faces;
} ShardFaces;

typedef struct {
    Mesh mesh;   /* closed, though its triangles share no edges */
    Vec3 origin; /* its centre of mass, which is the mesh's origin, in the space of the whole */
} Shard;

typedef ARRAY(Shard) Shards;

typedef struct {
    int32_t outer; /* NONE keeps those of the whole */
    int32_t inner; /* NONE takes the first outer one */
} ShardMaterials;

/* Adds a shard for each group of faces that hang together, and reorders the faces. False when memory runs
 * out. */
bool shards_add(Arena *arena, const Mesh *whole, ShardFaces *cell, ShardMaterials materials, Shards *shards);

#endif
