/* Makes the system of cloth from a scene. */
#ifndef SIMULATE_CLOTH_BUILD_H
#define SIMULATE_CLOTH_BUILD_H

#include "simulate/cloth/system.h"
#include "simulate/physics/setup.h"

/* `system` is zeroed, and needs cloth_system_free() even after a failure. */
bool cloth_system_build(ClothSystem *system, PhysicsSetup *setup, tw_error *error);
void cloth_system_free(ClothSystem *system);

#endif
