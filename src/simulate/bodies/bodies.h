/* Rigid bodies and ragdolls, from step to step. */
#ifndef SIMULATE_BODIES_BODIES_H
#define SIMULATE_BODIES_BODIES_H

#include "simulate/bodies/broad_phase.h"
#include "simulate/bodies/build.h"
#include "simulate/bodies/drive.h"
#include "simulate/bodies/islands.h"

/* Empty when zeroed; body_world_build() fills the world. */
typedef struct {
    BodyWorld world;
    BroadPhase broad_phase;
    Islands islands;
} Bodies;

void bodies_free(Bodies *bodies);

/* Does any body still follow its keys? */
bool bodies_read_keys(const Bodies *bodies);

/* Does all that happens at once as a step begins: bodies start, and break. */
bool bodies_begin_step(Bodies *bodies, const PhysicsStep *step, tw_error *error);

/* Moves the bodies to the step's end, and lists the hits that emitters spawn from. */
bool bodies_end_step(Bodies *bodies, const PhysicsStep *step, BodyImpacts *impacts, tw_error *error);

void bodies_save(const Bodies *bodies, StateWriter *writer);

/* False if the bytes are no state of these bodies, or memory runs out. The state is then of no use. */
bool bodies_restore(Bodies *bodies, Bytes *rest);

#endif
