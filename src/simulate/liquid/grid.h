/* The nodes at the corners of the drops' cells, on which pressure and viscosity are solved. Only changes are
 * carried back to the drops, as in FLIP (Zhu and Bridson 2005). */
#ifndef SIMULATE_LIQUID_GRID_H
#define SIMULATE_LIQUID_GRID_H

#include "simulate/liquid/poisson.h"
#include "simulate/liquid/state.h"

/* A node lies within the liquid if its fill is above this. */
#define SURFACE_FILL 0.5f

#define NO_NODE UINT32_MAX

/* Sides are numbered as in a PoissonRow. */
typedef struct {
    /* Means over the drops that see it. */
    Vec3 velocity;
    Vec3 push;
    float viscosity;
    float mass; /* 1 amid liquid at rest */

    float fill;            /* the mass, as a share of what walls leave room for */
    uint32_t neighbors[6]; /* NO_NODE also behind a wall */
    uint32_t blocked;      /* a bit for each side with a wall before the next node */
    float wall_flows[6];   /* along the side's axis, if it slid along that wall */
    float wall_grip;       /* the sum of 1 / distance, in cells, to those walls */
    Vec3 wall_velocity;

    uint32_t row;     /* in the system in hand, or NO_NODE */
    Float4 pressures; /* for the velocity, and for the shift */
    Vec3 change;
    Vec3 shift;
} GridNode;

typedef struct {
    uint32_t nodes[8]; /* bit a of the corner's number says that it is the later one on axis a */
    Float4 momenta[8]; /* and last, weights */
    Float4 pushes[8];  /* and last, viscosities */
} GridCell;

/* Empty when zeroed. */
typedef struct {
    const LiquidState *state;
    CellKeys keys;
    CellKeys spare_keys;
    ARRAY(GridNode) nodes;
    ARRAY(GridCell) cells;
    PoissonSystem system;
} LiquidGrid;

/* Lays nodes round the sorted drops, and finds the walls between them. False if memory runs out. */
bool grid_build(LiquidGrid *grid, const LiquidState *state);

/* Takes the drops' velocities again. */
void grid_collect(const LiquidGrid *grid);
void grid_free(LiquidGrid *grid);

/* The drop's trilinear weights at the corners of its cell, with 0 behind a wall. */
void grid_weights(const LiquidState *state, uint32_t drop, Vec3 corner, float weights[8]);

/* Each changes the drops' velocities and shifts. The first also gives them their pushes. */
void grid_apply_pressure(LiquidGrid *grid);
void grid_apply_viscosity(LiquidGrid *grid);

#endif
