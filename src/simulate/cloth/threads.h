/* Springs that are too stiff to be moved one by one. Those in a row make a thread, whose tensions are solved
 * for together and exactly, so its stiffness is the same for any length of substep. */
#ifndef SIMULATE_CLOTH_THREADS_H
#define SIMULATE_CLOTH_THREADS_H

#include "simulate/cloth/system.h"

/* Joins springs into threads. False if memory runs out; `threads` needs cloth_threads_free() even then. */
bool cloth_threads_build(ClothThreads *threads, const ClothSystem *system, const ClothModel *cloth,
                         const ClothEdge *edges, size_t count);
void cloth_threads_free(ClothThreads *threads);

/* `factor` is the fabric's stiffness times the substep squared. */
void cloth_threads_project(const ClothThreads *threads, ClothPoint *points, double factor);

#endif
