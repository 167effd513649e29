/* Where a particle is born, and with what velocity, size and life. */
#ifndef PARTICLES_BIRTH_H
#define PARTICLES_BIRTH_H

#include "particles/flight.h"

/* An emitter during one step. Release with free(areas). */
typedef struct {
    const Step *step;
    size_t emitter;
    uint64_t key;
    double *areas; /* for a mesh: the sum of its triangles' areas up to each one, over all of its surfaces */
    size_t triangle_count;
} Nursery;

bool nursery_open(Nursery *nursery, const Step *step, size_t emitter, uint64_t key);

/* The direction of the emitter's velocity in the world, at the step's start. */
DVec3 birth_aim(const Step *step, size_t emitter);

/* A particle is a function of the scene and its id. `parent` is NULL unless it is spawned. */
Particle birth_give(const Nursery *nursery, uint64_t id, double frame, const Incident *parent);

#endif
