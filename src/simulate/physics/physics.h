/* A scene's bodies, ragdolls, sprung bones and cloth at any frame, in any order. Rising frames are quickest.
 */
#ifndef SIMULATE_PHYSICS_PHYSICS_H
#define SIMULATE_PHYSICS_PHYSICS_H

#include "simulate/checkpoint_store.h"
#include "simulate/physics/step.h"

/* For one thread at a time. */
typedef struct Physics Physics;

/* `model` is a pose of a scene with physics. From now on it, and the poses that are made like it, show the
 * simulation. None of them may be evaluated once the physics is gone, and `store` must outlive it. */
Physics *physics_create(Pose *model, CheckpointStore *store, Pool *pool, tw_error *error);
void physics_destroy(Physics *physics);

/* Replaces `impacts` by those that emitters spawn from, from frame `start` up to but not with `end`. They are
 * in order of node, part and ordinal. */
bool physics_impacts(Physics *physics, double start, double end, BodyImpacts *impacts, tw_error *error);

#endif
