/* Saves the particles' state to the checkpoint store, and finds it there again. */
#ifndef SIMULATE_PARTICLES_CHECKPOINTS_H
#define SIMULATE_PARTICLES_CHECKPOINTS_H

#include "simulate/particles/simulation_state.h"

typedef struct Checkpoints Checkpoints;

Checkpoints *checkpoints_create(Simulation *simulation, tw_error *error);
void checkpoints_destroy(Checkpoints *checkpoints);

/* The last step, up to `step`, at whose start a state may be saved. */
int64_t checkpoints_latest(const Checkpoints *checkpoints, int64_t step);

/* Moves the simulation forward to the latest sound state up to step `latest`, if there is one. */
bool checkpoints_restore(Checkpoints *checkpoints, int64_t latest, tw_error *error);

/* Saves the simulation's state, which must lack no particle, if its step is one for that. */
bool checkpoints_offer(Checkpoints *checkpoints, tw_error *error);

#endif
