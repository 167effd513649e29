/* Adds a ragdoll's limbs and joints to the world. */
#ifndef SIMULATE_BODIES_RAGDOLL_H
#define SIMULATE_BODIES_RAGDOLL_H

#include "simulate/bodies/shape.h"

/* The builder's pose is at the ragdoll's start. */
bool ragdoll_add(BodyWorld *world, ShapeBuilder *builder, const Ragdoll *ragdoll, tw_error *error);

/* Sets a joint's anchors and frames from where they are in the world in this pose, for `a` and for `b`. */
void joint_attach(const BodyWorld *world, const Pose *pose, BodyJoint *joint, const DVec3 anchors[2],
                  const DQuat frames[2]);

#endif
