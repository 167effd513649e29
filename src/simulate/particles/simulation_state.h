/* The emitters that share a grid of time steps, and how far they have come. */
#ifndef SIMULATE_PARTICLES_SIMULATION_STATE_H
#define SIMULATE_PARTICLES_SIMULATION_STATE_H

#include "simulate/checkpoint_store.h"
#include "simulate/particles/particle_set.h"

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
    CheckpointStore *store; /* with the caller's options */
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

#endif
