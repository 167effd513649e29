/* Moves points by the deformers that act on a node. */
#ifndef MESH_DEFORMERS_H
#define MESH_DEFORMERS_H

#include "base/pool.h"
#include "scene/modeling/deformer.h"
#include "scene/scene.h"

/* Deformers that work in one space. */
typedef struct {
    Span deformers;
    int32_t space; /* a node: the mesh's own, its object, or the copy that it is part of */
    Affine space_from_mesh;
} DeformerStack;

/* A node's own deformers come first, and then its object's. */
typedef struct {
    const Parts *parts;
    double seconds;     /* since the first frame */
    bool is_for_curves; /* whose normals run along them, and keep their length */
    int count;
    DeformerStack stacks[2];
} DeformerChain;

/* With the identity for each space. */
DeformerChain deformer_chain(const Parts *parts, int32_t node, double frame);

/* In place. `normals` may be NULL; each is turned as the surface across it is. */
void deformers_apply(const DeformerChain *chain, uint32_t count, Vec3 *positions, Vec3 *normals, Pool *pool);

#endif
