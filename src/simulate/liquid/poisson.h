/* Symmetric, diagonally dominant systems over the nodes of a sparse grid, for four right-hand sides at once.
 */
#ifndef SIMULATE_LIQUID_POISSON_H
#define SIMULATE_LIQUID_POISSON_H

#include "base/memory.h"
#include "simulate/liquid/float4.h"

/* diagonal · x − Σ weight · the neighbour's x. Side 2a lies before the node on axis a, and has an earlier
 * row; side 2a + 1 lies after it. A side with no neighbour has the weight 0, and any row. */
typedef struct {
    uint32_t neighbors[6];
    float weights[6];
    float diagonal;
} PoissonRow;

/* Empty when zeroed. */
typedef struct {
    ARRAY(PoissonRow) rows;
    ARRAY(Float4) loads;
    ARRAY(Float4) values; /* a first guess, and then the solution */
    ARRAY(Float4) work;
    ARRAY(float) pivots;
} PoissonSystem;

/* Makes room for that many rows, and leaves none. False if memory runs out. */
bool poisson_begin(PoissonSystem *system, size_t most_rows);
void poisson_solve(PoissonSystem *system);
void poisson_free(PoissonSystem *system);

#endif
