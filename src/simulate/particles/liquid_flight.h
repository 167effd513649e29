/* Carries one particle of liquid through a step that has been solved, or through the first part of one. */
#ifndef SIMULATE_PARTICLES_LIQUID_FLIGHT_H
#define SIMULATE_PARTICLES_LIQUID_FLIGHT_H

#include "simulate/particles/step_context.h"

/* A particle of liquid at the end of the step that is being taken. */
typedef struct {
    DVec3 position;
    DVec3 velocity;
    Vec3 impact_normal;
    float impact_speed; /* 0 for none */
    bool is_drained;    /* it dies there */
} LiquidEnd;

/* As flight_take(), along the straight line to the end that was found. */
void liquid_take(const StepContext *step_context, const LiquidEnd *end, Particle *particle);

#endif
