/* A folder of saved states, which any number of processes may share. A file's name is a hash of everything
 * that the simulation read on its way there, so a state that is out of date is never even looked at. */
#ifndef SIMULATE_PARTICLES_CHECKPOINTS_H
#define SIMULATE_PARTICLES_CHECKPOINTS_H

#include "simulate/particles/simulation.h"

enum {
    CHECKPOINT_FRAMES = 10 /* states are saved at multiples of this frame */
};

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
