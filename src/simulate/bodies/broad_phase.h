/* Finds all the contacts of a step. */
#ifndef SIMULATE_BODIES_BROAD_PHASE_H
#define SIMULATE_BODIES_BROAD_PHASE_H

#include "simulate/bodies/narrow_phase.h"

/* Memory that is used again from step to step, and changes no result. Empty when zeroed. */
typedef struct {
    ARRAY(uint32_t) members; /* the bodies that collide */
    BoxTree tree;            /* of those */
    size_t tree_size;
    uint64_t updates;
    ARRAY(uint64_t) pairs;
    ARRAY(NarrowPhase) batches;
    Manifolds manifolds; /* the step's, until they replace the world's */
} BroadPhase;

/* Finds the step's manifolds, and leaves the world's alone, so that it may be called again for the same step.
 */
bool broad_phase_collide(BroadPhase *phase, BodyWorld *world, const PhysicsStep *step, tw_error *error);

/* After the step: takes back a fast body that has passed through an obstacle all the same. */
bool broad_phase_catch(BroadPhase *phase, BodyWorld *world, uint32_t index, const PhysicsStep *step,
                       tw_error *error);

bool bodies_are_excluded(const BodyWorld *world, uint64_t pair);

void broad_phase_free(BroadPhase *phase);

#endif
