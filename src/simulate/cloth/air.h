/* What force fields and the air do to cloth. */
#ifndef SIMULATE_CLOTH_AIR_H
#define SIMULATE_CLOTH_AIR_H

#include "simulate/cloth/system.h"

/* Sets the pull and the air's velocity at each point, for the step. */
void cloth_sample_fields(ClothSystem *system, size_t cloth, const PhysicsStep *step);

void cloth_find_normals(ClothSystem *system, const ClothModel *cloth);

/* Changes the velocities by the drag and lift of that many seconds. */
void cloth_blow(ClothSystem *system, const ClothModel *cloth, double seconds);

#endif
