/* Bridges two rest poses, by bending the target into the source's. */
#ifndef LOAD_RETARGET_REST_POSE_H
#define LOAD_RETARGET_REST_POSE_H

#include "load/retarget/match.h"

/* The turn of the whole target that stands it as the source stands. */
Quat rest_pose_stance(const JointMatch *match);

/* For each of the target's nodes that has a leader, its rotation in the leader's axes once it is bent. A
 * joint then simply keeps that rotation as its leader moves. NULL when memory runs out. */
const Quat *rest_pose_bridge(Arena *arena, const JointMatch *match);

#endif
