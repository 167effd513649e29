/* The living particles of one emitter, and what a step does to all of them. */
#ifndef SIMULATE_PARTICLES_PARTICLE_SET_H
#define SIMULATE_PARTICLES_PARTICLE_SET_H

#include "simulate/particles/birth_checks.h"
#include "simulate/particles/birth_plan.h"
#include "simulate/particles/flight.h"
#include "simulate/particles/liquid_flight.h"
#include "simulate/particles/recording.h"

typedef struct ParticleSet {
    size_t emitter; /* its index */
    uint64_t key;   /* of its random numbers */
    BirthPlan plan;
    const struct ParticleSet *parent; /* NULL unless it is spawned */
    int spawning_impacts;             /* what its children ask for */
    bool spawns_on_death;
    double legacy; /* how many frames after a particle's death its descendants may still live */
    bool *ignored; /* for each obstacle; may be NULL */
    BirthSurvey survey;
    struct LiquidGroup *liquid_group; /* NULL unless it is a liquid */
    bool owns_liquid_group;
    ARRAY(LiquidEnd) liquid_ends; /* for each particle */

    ParticleList particles;         /* in order of id */
    ParticleEvents particle_events; /* those of the step that is being taken */
} ParticleSet;

/* Adds those that are born in the step, after the parent has flown. Those that are dead before the frame
 * `horizon` with all their descendants are left out. */
bool particle_set_give_birth(ParticleSet *particle_set, const SimulationStep *step, double horizon,
                             Pool *pool, tw_error *error);

/* Writes down where the particles are at a frame of the step, and changes none. */
bool particle_set_record(const ParticleSet *particle_set, const SimulationStep *step, double frame,
                         int motion_step, Recording *recording, Pool *pool, tw_error *error);

/* Takes the particles to the end of the step, and gathers their events. */
bool particle_set_advance(ParticleSet *particle_set, const SimulationStep *step, Pool *pool, tw_error *error);

/* Gathers the events up to a frame of the step, and puts the particle set back as it was before the step's
 * births. */
bool particle_set_preview(ParticleSet *particle_set, const SimulationStep *step, double frame, Pool *pool,
                          tw_error *error);

#endif
