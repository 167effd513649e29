/* Sets where a node is, in its parent's space or the world's, and keeps the other in step. */
#ifndef ANIMATE_PLACEMENT_H
#define ANIMATE_PLACEMENT_H

#include "animate/pose.h"

static inline void placement_set_local(Pose *pose, int32_t node, Trs local)
{
    int32_t parent = pose->parts.nodes.items[node].parent;
    Affine parent_from_node = affine_from_trs(local);
    pose->parent_from_node[node] = local;
    pose->world_from_node[node] = parent == NONE
                                      ? parent_from_node
                                      : affine_multiply(&pose->world_from_node[parent], &parent_from_node);
}

static inline void placement_set_world(Pose *pose, int32_t node, Affine world_from_node)
{
    int32_t parent = pose->parts.nodes.items[node].parent;
    Affine parent_from_node = world_from_node;
    if (parent != NONE) {
        Affine parent_from_world = affine_inverse(&pose->world_from_node[parent]);
        parent_from_node = affine_multiply(&parent_from_world, &world_from_node);
    }
    pose->parent_from_node[node] = affine_to_trs(&parent_from_node);
    pose->world_from_node[node] = world_from_node;
}

#endif
