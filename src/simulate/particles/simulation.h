/* The emitters that share a grid of time steps, carried from step to step. */
#ifndef SIMULATE_PARTICLES_SIMULATION_H
#define SIMULATE_PARTICLES_SIMULATION_H

#include "simulate/particles/particle_set.h"

enum {
    SIMULATION_MOST_STEPS = 10000000 /* that may be needed to reach one frame */
};

/* The particles of every particle set at the start of a step, for going back to it. */
typedef struct {
    bool is_set;
    int64_t at;
    ParticleList *lists;
} RestorePoint;

typedef struct {
    int32_t per_frame;
    size_t particle_set_count;
    ParticleSet *particle_sets; /* parents before their children */
    SimulationStep *step;
    const EvaluatorOptions *options;
    Pool *pool;

    int64_t first_step; /* with any birth */
    int64_t at;         /* the particle sets are at the start of this step */
    bool is_whole;      /* false after a failure */
    double reach;       /* how many frames after a birth it may still matter */

    Pose *values;  /* for keyed rates and lifetimes; NULL if there are none */
    int64_t noted; /* the first step whose keyed values have not been noted */
    RestorePoint restore_point;
    struct Checkpoints *checkpoints; /* NULL without a folder */
} Simulation;

/* Takes the scene's emitters that have `per_frame` steps. `simulation` starts zeroed but for that and `step`,
 * `options` and `pool`, and needs simulation_free() even after a failure. */
bool simulation_init(Simulation *simulation, tw_error *error);
void simulation_free(Simulation *simulation);

/* As particles_seek(); adds to the estimate. */
bool simulation_seek(Simulation *simulation, Interval interval, double *estimate, tw_error *error);

/* As particles_record(), into recordings that have been begun. */
bool simulation_record(Simulation *simulation, Interval interval, int spans, Recording *recordings,
                       tw_error *error);

/* False, with the error set, once the user has cancelled. */
bool simulation_may_go_on(const Simulation *simulation, tw_error *error);

#endif
