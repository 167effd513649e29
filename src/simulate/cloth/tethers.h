/* Ties each free point of a cloth to the nearest pin of each group of pins, so that no length of cloth hangs
 * out (Kim, Chentanez and Müller 2012). */
#ifndef SIMULATE_CLOTH_TETHERS_H
#define SIMULATE_CLOTH_TETHERS_H

#include "simulate/cloth/system.h"

/* The cloth has its springs and pins, and the system its fans. False when memory runs out. */
bool cloth_add_tethers(const ClothSystem *system, ClothModel *cloth);

#endif
