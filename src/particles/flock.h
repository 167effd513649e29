/* The living particles of one emitter, and what a step does to all of them. */
#ifndef PARTICLES_FLOCK_H
#define PARTICLES_FLOCK_H

#include "particles/birth_plan.h"
#include "particles/flight.h"
#include "particles/recording.h"

typedef struct Flock {
    size_t emitter; /* its index */
    uint64_t key;   /* of its random numbers */
    BirthPlan plan;
    const struct Flock *parent; /* NULL unless it is spawned */
    int spawning_impacts;       /* what its children ask for */
    bool spawns_on_death;
    double legacy; /* how many frames after a particle's death its descendants may still live */

    ParticleList particles; /* in order of id */
    Incidents incidents;    /* those of the step that is being taken */
} Flock;

/* Adds those that are born in the step, after the parent has flown. Those that are dead before the frame
 * `horizon` with all their descendants are left out. */
bool flock_give_birth(Flock *flock, const Step *step, double horizon, Pool *pool, tw_error *error);

/* Writes down where the particles are at a frame of the step, and changes none. */
bool flock_record(const Flock *flock, const Step *step, double frame, int moment, Recording *recording,
                  Pool *pool, tw_error *error);

/* Takes the particles to the end of the step, and gathers their incidents. */
bool flock_advance(Flock *flock, const Step *step, Pool *pool, tw_error *error);

/* Gathers the incidents up to a frame of the step, and puts the flock back as it was before the step's
 * births. */
bool flock_rehearse(Flock *flock, const Step *step, double frame, Pool *pool, tw_error *error);

#endif
