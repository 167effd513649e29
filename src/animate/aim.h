/* The constraints that turn or stretch a node along one of its axes. */
#ifndef ANIMATE_AIM_H
#define ANIMATE_AIM_H

#include "math/aim_rotation.h"
#include "scene/constraint.h"

/* Each returns a new world_from_node, for a target at `target` in the world. */
Affine aim_upright(const Constraint *constraint, const Affine *world_from_node, Vec3 target);
Affine aim_shortest(const Constraint *constraint, const Affine *world_from_node, Vec3 target);
Affine aim_and_stretch(const Constraint *constraint, const Affine *world_from_node, Vec3 target);

/* `growth` is the node's volume over its volume at rest. */
Affine aim_keep_volume(const Constraint *constraint, const Affine *world_from_node, float growth);

#endif
