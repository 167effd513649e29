/* Applies a simulation's overrides to a pose, and says which nodes they can reach. */
#ifndef ANIMATE_SIMULATED_H
#define ANIMATE_SIMULATED_H

#include "animate/pose.h"

/* As affine_to_trs(), but a mirror always goes to X, so that the rotation never jumps as the node turns. */
Trs simulated_split(Affine world_from_node);

/* A node's place, turn and size in the world, split in the way that an override puts them together again. */
Trs pose_world_trs(const Pose *pose, int32_t node);

/* For a node that has just been placed, before its children are. */
void simulated_place(Pose *pose, int32_t node);

/* Shows either what can shatter or its pieces, once visibility has been found. */
void simulated_show_pieces(Pose *pose);

/* Puts a cloth's vertices, which are in the space that `world_from_object` leads out of, where they are
 * simulated. */
void simulated_deform(const ClothOverride *cloth, const Affine *world_from_object, uint32_t count,
                      Vec3 *positions);

/* Is it a rigid body, a piece of one, or a bone of a ragdoll? */
bool simulated_is_body(const Parts *parts, int32_t node);

static inline bool parts_have_physics(const Parts *parts)
{
    return parts->rigid_bodies.count + parts->ragdolls.count + parts->cloths.count +
               parts->bone_springs.count >
           0;
}

#endif
