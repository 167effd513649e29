/* Finds the space of each stack of deformers. */
#include "animate/live_deformers.h"

/* By way of the parents where that can be, so that moving the whole object changes no bit of its shape. */
static Affine space_from_node(const Pose *pose, int32_t space, int32_t node, const Affine *world_from_mesh)
{
    Affine product = AFFINE_IDENTITY;
    int32_t above = world_from_mesh ? NONE : node;
    for (; above != NONE && above != space; above = pose->parts.nodes.items[above].parent) {
        const Affine parent_from_node = affine_from_trs(pose->parent_from_node[above]);
        product = affine_multiply(&parent_from_node, &product);
    }
    if (above == space) {
        return product;
    }
    const Affine space_from_world = affine_inverse(&pose->world_from_node[space]);
    return affine_multiply(&space_from_world,
                           world_from_mesh ? world_from_mesh : &pose->world_from_node[node]);
}

DeformerChain live_deformer_chain(const Pose *pose, int32_t node, const Affine *world_from_mesh)
{
    DeformerChain chain = deformer_chain(&pose->parts, node, pose->frame);
    for (int i = 0; i < chain.count; i++) {
        chain.stacks[i].space_from_mesh = space_from_node(pose, chain.stacks[i].space, node, world_from_mesh);
    }
    return chain;
}
