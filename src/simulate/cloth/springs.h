/* Makes the masses, springs and hinges of one sheet or rope, from its points at rest. */
#ifndef SIMULATE_CLOTH_SPRINGS_H
#define SIMULATE_CLOTH_SPRINGS_H

#include "simulate/cloth/system.h"

/* Adds the triangles, and sets each point's cell, and its `inverse_mass` to the area that it stands for. */
bool cloth_add_springs(ClothSystem *system, ClothModel *cloth, const Cloth *written, const Mesh *mesh);

/* Once the points have their true inverse masses: sets the rigid factors, and orders the constraints so that
 * neighbours in a list share no point. */
bool cloth_finish_springs(const ClothSystem *system, ClothModel *cloth);

#endif
