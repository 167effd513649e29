/* Carries a simulation of particles from step to step. */
#ifndef SIMULATE_PARTICLES_SIMULATION_H
#define SIMULATE_PARTICLES_SIMULATION_H

#include "simulate/particles/simulation_state.h"

/* Takes the scene's emitters that have `per_frame` steps. `simulation` starts zeroed but for that and `step`,
 * `store` and `pool`, and needs simulation_free() even after a failure. */
bool simulation_init(Simulation *simulation, tw_error *error);
void simulation_free(Simulation *simulation);

/* As particles_seek(); adds to the estimate. */
bool simulation_seek(Simulation *simulation, Interval interval, double *estimate, tw_error *error);

/* As particles_record(), into recordings that have been begun. */
bool simulation_record(Simulation *simulation, Interval interval, int spans, Recording *recordings,
                       tw_error *error);

#endif
