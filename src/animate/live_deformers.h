/* The deformers of a node in a pose. */
#ifndef ANIMATE_LIVE_DEFORMERS_H
#define ANIMATE_LIVE_DEFORMERS_H

#include "animate/pose.h"
#include "mesh/deformers.h"

/* `world_from_mesh` is NULL where the vertices are in the node's own space. The node must be placed. */
DeformerChain live_deformer_chain(const Pose *pose, int32_t node, const Affine *world_from_mesh);

#endif
