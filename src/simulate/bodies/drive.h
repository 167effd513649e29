/* What the keys do to bodies: they move some, let others go, break them, and set their values. And what
 * bodies do to the pose in return. */
#ifndef SIMULATE_BODIES_DRIVE_H
#define SIMULATE_BODIES_DRIVE_H

#include "animate/overrides.h"
#include "simulate/bodies/world.h"

/* Begins a step. */
void bodies_drive(BodyWorld *world, const PhysicsStep *step);

/* Puts a solid's pieces in its place, with its motion. */
void bodies_shatter(BodyWorld *world, uint32_t solid, const PhysicsStep *step);

/* Sets the overrides of the bodies that are simulated, `seconds` ahead at their present speeds. The others
 * are zeroed. `pose` has the ragdolls' blends; with NULL the last ones are taken, and nothing is shown as
 * broken. */
void bodies_override(const BodyWorld *world, double seconds, const Pose *pose, NodeOverride *overrides);

#endif
