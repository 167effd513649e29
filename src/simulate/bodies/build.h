/* Makes the world of bodies from a scene. */
#ifndef SIMULATE_BODIES_BUILD_H
#define SIMULATE_BODIES_BUILD_H

#include "simulate/bodies/world.h"
#include "simulate/physics/setup.h"

/* `world` is zeroed, and needs body_world_free() even after a failure. It is left in its first state. */
bool body_world_build(BodyWorld *world, PhysicsSetup *setup, tw_error *error);
void body_world_free(BodyWorld *world);

#endif
