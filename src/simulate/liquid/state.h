/* What the parts of the liquid solver share during a step. */
#ifndef SIMULATE_LIQUID_STATE_H
#define SIMULATE_LIQUID_STATE_H

#include "base/pool_ranges.h"
#include "simulate/liquid/walls.h"

/* No drop may set out faster than this. */
#define LIQUID_FASTEST 1000.0f

/* A particle of liquid. */
typedef struct {
    Vec3 position;
    Vec3 velocity;
    Vec3 push;       /* the velocity that forces give it in the step */
    Vec3 shift;      /* from `position`, by all but its velocity */
    float span;      /* the share of the step that it lives; below 1 for a newborn */
    float clearance; /* from walls: its radius, and a hair of its own so that no two are put in one place */
    uint32_t kind;
    uint32_t index; /* the caller's */

    /* The wall that it has run into. */
    Vec3 impact_normal;
    float impact_speed; /* 0 for none */
    bool is_drained;    /* it has touched something on which particles die */
} Drop;

/* The values of one emitter. */
typedef struct {
    float viscosity; /* in cells² a step */
    float cohesion;  /* the inward pull on a drop in the surface */
    float friction;
    HitResponse on_hit;
} DropKind;

typedef ARRAY(Drop) Drops;

typedef struct {
    Drops drops; /* in the order of their cells */
    const DropKind *kinds;
    WallSource source;
    Pool *pool;
    LiquidCells cells;
    ARRAY(WallPlanes) planes; /* for each drop, about its `position` */
    WallSet wall_set;
    LiquidCells blocks; /* of many cells, about which walls are looked for */
    ARRAY(Vec3) block_points;
    ARRAY(Walls) walls; /* for each worker */
} LiquidState;

typedef void WallTask(const void *context, Walls *walls, uint32_t index);

/* Does each of `count` cells or nodes, on all threads. */
void liquid_for_walls(const LiquidState *state, size_t count, WallTask *task, const void *context);

/* As pool_for_ranges(), in ranges that suit the work on a cell. */
void liquid_for_cells(const LiquidState *state, size_t count, RangeTask *task, const void *context);

/* Of the fastest drop in a cell. */
float liquid_cell_speed(const LiquidState *state, size_t cell);

/* Sorts the drops into their cells. False if memory runs out. */
bool liquid_state_sort(LiquidState *state, Drops *spare);

/* Finds the walls round the sorted drops, and if `is_swept` round all that they may reach in the step. False
 * if memory runs out. */
bool liquid_state_gather_walls(LiquidState *state, bool is_swept);

/* Finds the sorted drops' planes. False if memory has run out here, or in any earlier search for walls. */
bool liquid_state_find_planes(LiquidState *state);
bool liquid_state_has_failed(const LiquidState *state);
void liquid_state_free(LiquidState *state);

#endif
