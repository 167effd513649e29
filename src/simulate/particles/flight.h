/* Carries one particle through a time step, or through the first part of one. */
#ifndef SIMULATE_PARTICLES_FLIGHT_H
#define SIMULATE_PARTICLES_FLIGHT_H

#include "simulate/particles/step_context.h"

/* A particle that is born after the step's start sets out then. One that dies stays where it died. */
void flight_take(const StepContext *step_context, Particle *particle);

/* Gives a stuck particle its position and velocity at a frame of the step, and sets it free. */
void flight_release(const SimulationStep *step, Particle *particle, double frame);

#endif
