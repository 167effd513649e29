/* Takes drops of liquid through one time step. Nothing is kept from step to step but memory. */
#ifndef SIMULATE_LIQUID_SOLVER_H
#define SIMULATE_LIQUID_SOLVER_H

#include "simulate/liquid/grid.h"
#include "simulate/liquid/neighbors.h"

/* Empty when zeroed. */
typedef struct {
    LiquidState state;
    Drops spare;
    LiquidGrid grid;
    Neighbors neighbors;
} LiquidSolver;

/* The caller fills in the state's drops, of which there is at least one, and its kinds, source and pool. No
 * drop may start farther out than half of LIQUID_FARTHEST. They come back in another order. False if memory
 * runs out. */
bool liquid_solver_step(LiquidSolver *solver);
void liquid_solver_free(LiquidSolver *solver);

#endif
