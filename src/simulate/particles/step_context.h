/* What an emitter's particles share during a step, and the events that they report. */
#ifndef SIMULATE_PARTICLES_STEP_CONTEXT_H
#define SIMULATE_PARTICLES_STEP_CONTEXT_H

#include "simulate/particles/particle.h"
#include "simulate/step.h"

/* An impact or a death, from which other particles may be born. */
typedef struct {
    SpawnTrigger trigger;
    uint32_t ordinal; /* how many impacts the particle had before */
    uint64_t id;
    double frame;
    DVec3 position;
    DVec3 velocity; /* after the bounce */
    DVec3 normal;   /* of an impact */
    double speed;   /* of an impact, along the normal */
} ParticleEvent;

typedef struct {
    ARRAY(ParticleEvent) list;
    bool failed; /* memory ran out */
} ParticleEvents;

/* What all of an emitter's particles share during a step. */
typedef struct {
    const SimulationStep *step;
    const Emitter *emitter; /* with its values in this step */
    DVec3 aim;              /* the way that it sends its particles */
    bool collides;
    double until;                    /* the frame to stop at */
    ParticleEvents *particle_events; /* NULL if nothing spawns from them */
    int spawning_impacts;            /* how many of a particle's first impacts are wanted */
    bool spawns_on_death;
} StepContext;

/* Completes the event with the particle's own values, and keeps it if it is wanted. */
void step_context_report(const StepContext *step_context, const Particle *particle,
                         const ParticleEvent *particle_event);

#endif
