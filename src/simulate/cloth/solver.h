/* Moves one cloth through a substep, and holds it together. */
#ifndef SIMULATE_CLOTH_SOLVER_H
#define SIMULATE_CLOTH_SOLVER_H

#include "simulate/cloth/system.h"

/* Moves the free points on at their speeds, and the pins a `share` of the way to where `to` has them. */
void cloth_predict(ClothSystem *system, const ClothModel *cloth, const Pose *to, double share,
                   double seconds);

void cloth_project(ClothSystem *system, const ClothModel *cloth, double seconds);

/* Takes the velocities from how far the points have come in the substep. */
void cloth_settle(ClothSystem *system, const ClothModel *cloth, double seconds);

/* Once in a step. It keeps the momentum. */
void cloth_damp(ClothSystem *system, const ClothModel *cloth, double seconds);

#endif
