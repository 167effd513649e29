/* Earlier states of the physics to go on from: some in memory, and those in the checkpoint store. */
#ifndef SIMULATE_PHYSICS_SAVED_STATES_H
#define SIMULATE_PHYSICS_SAVED_STATES_H

#include "simulate/checkpoint_store.h"
#include "simulate/physics/stepper.h"

#define NO_STEP INT64_MIN

typedef struct {
    int64_t step; /* the state is that at its start */
    StateWriter state;
} SavedState;

/* Zeroed but for the first two. */
typedef struct {
    PhysicsStepper *stepper;
    CheckpointStore *store;
    PhysicsInputs inputs;     /* only with a checkpoint folder */
    ARRAY(SavedState) states; /* by step; the first is that before any */
    ARRAY(Hash) keys;         /* of the state at the end of each period, from the first step's on */
} SavedStates;

/* Keeps the stepper's state, which is that at the start of `step`, if that step is one for it. */
bool saved_states_offer(SavedStates *saved, int64_t step, tw_error *error);

/* `*at` is the step that the stepper's state is at the start of, or NO_STEP. Brings both to the latest known
 * state that is not after `target`. */
bool saved_states_seek(SavedStates *saved, int64_t target, int64_t *at, tw_error *error);

void saved_states_free(SavedStates *saved);

#endif
