/* Points sorted into the cubic cells of a sparse, unbounded grid. All of liquid/ measures lengths in the
 * spacing of particles at rest, and times in steps. */
#ifndef SIMULATE_LIQUID_CELLS_H
#define SIMULATE_LIQUID_CELLS_H

#include <stdint.h>

#include "base/memory.h"
#include "math/vector.h"

/* A cell's side, and the distance within which particles feel each other. */
#define LIQUID_CELL 2.0f

#define LIQUID_CELL_RADIUS 1.74f /* from its centre to its corners */

/* No coordinate of a point may be larger. */
#define LIQUID_FARTHEST 1e6f

/* A cell's key holds its z, y and x, so neighbours differ by these, and rows along x are runs of keys. */
#define KEY_STEP(axis) ((uint64_t)1 << (21 * (axis)))

typedef ARRAY(uint64_t) CellKeys; /* rising */
typedef ARRAY(uint32_t) CellIndices;

typedef struct {
    uint64_t key;
    uint32_t point;
} KeyedPoint;

/* Empty when zeroed. */
typedef struct {
    CellKeys keys;      /* of the cells that hold points */
    CellIndices starts; /* for each of them, and one more: its first place in `sorted` */
    ARRAY(KeyedPoint) sorted;
    ARRAY(KeyedPoint) spare;
} LiquidCells;

/* Points of one cell keep their order. They are `stride` bytes apart. False if memory runs out. */
bool cells_sort(LiquidCells *cells, const Vec3 *points, size_t stride, uint32_t count);
void cells_free(LiquidCells *cells);

/* The lowest corner. */
Vec3 cell_corner(uint64_t key);

static inline Vec3 cell_center(uint64_t key)
{
    return vec3_add(cell_corner(key), vec3(LIQUID_CELL / 2, LIQUID_CELL / 2, LIQUID_CELL / 2));
}

/* The keys of `from` and of every cell up to `back` before and one after any of them, on each axis. */
bool cells_dilate(const CellKeys *from, int back, CellKeys *to, CellKeys *spare);

/* The first place from `at` on whose key is at least `key`. It is quick when that is near. */
static inline uint32_t cells_seek(const CellKeys *keys, uint32_t at, uint64_t key)
{
    uint32_t step = 1;
    while (step > 0) {
        bool is_before = at + step <= keys->count && keys->items[at + step - 1] < key;
        at += is_before ? step : 0;
        step = is_before ? 2 * step : step / 2;
    }
    return at;
}

/* The points in and around a cell, as nine runs of places with its own row first. Zeroed, it can be moved to
 * cells of rising keys. */
typedef struct {
    uint32_t cursors[9];
    uint32_t firsts[9];
    uint32_t ends[9];
} CellRuns;

/* How many cells from its own each run lies in y and z. */
extern const int CELL_RUN_OFFSETS[9][2];

void cell_runs_move(CellRuns *runs, const LiquidCells *cells, uint64_t key);

#endif
