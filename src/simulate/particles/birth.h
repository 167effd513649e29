/* Where a particle is born, and with what velocity, size and life. */
#ifndef SIMULATE_PARTICLES_BIRTH_H
#define SIMULATE_PARTICLES_BIRTH_H

#include "simulate/particles/flight.h"

/* An emitter during one step. Release with free(areas). */
typedef struct {
    const SimulationStep *step;
    size_t emitter;
    uint64_t key;
    double *areas; /* for a mesh: the sum of its triangles' areas up to each one, over all of its surfaces */
    size_t triangle_count;

    /* For a liquid, which is born evenly: the particles with ids in a row that are being born together. */
    uint64_t first_id;
    size_t count;
    bool is_at_once;
} BirthContext;

bool birth_context_open(BirthContext *birth_context, const SimulationStep *step, size_t emitter,
                        uint64_t key);

/* The direction of the emitter's velocity in the world, at the step's start. */
DVec3 birth_aim(const SimulationStep *step, size_t emitter);

/* A particle is a function of the scene and its id. `parent` is NULL unless it is spawned. */
Particle birth_give(const BirthContext *birth_context, uint64_t id, double frame,
                    const ParticleEvent *parent);

#endif
