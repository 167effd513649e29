/* What drops do to those next to them, below the scale of the grid: they keep their distance and their
 * density (Macklin and Müller 2013), cling together, and share their velocities a little. Spray and thin
 * films have no other pressure. */
#ifndef SIMULATE_LIQUID_NEIGHBORS_H
#define SIMULATE_LIQUID_NEIGHBORS_H

#include "simulate/liquid/float4.h"
#include "simulate/liquid/state.h"

/* The poly6 kernel is this times (4 − distance²)³, and sums to 1 over liquid at rest. */
#define KERNEL_SCALE (315 / (64 * 512 * PI_F))

/* Empty when zeroed. */
typedef struct {
    const LiquidState *state;
    ARRAY(float) coordinates; /* all x, then all y, then all z */
    ARRAY(struct NeighborList) lists;
    ARRAY(Float4) places;      /* for each drop and one that is far away; last, its pressure */
    ARRAY(Float4) next_places; /* likewise */
    ARRAY(Float4) velocities;
} Neighbors;

/* Changes the drops' velocities and shifts. False if memory runs out. */
bool neighbors_apply(Neighbors *neighbors, const LiquidState *state);
void neighbors_free(Neighbors *neighbors);

#endif
