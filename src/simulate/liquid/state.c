/* Sorts drops, and shares their cells out among threads. */
#include "simulate/liquid/state.h"

#include "base/integer.h"
#include "base/pool_ranges.h"

#define BLOCK_CELLS 4.0f

/* Beyond a drop's own way: to the nodes round it, their walls, and what a slow wall may push it by. */
#define WALL_REACH (3 * LIQUID_CELL)
#define SLOW_WALL 2.0f

enum {
    CELLS_PER_TASK = 128
};

typedef struct {
    const LiquidState *state;
    size_t count;
    WallTask *task;
    const void *context;
} WallJob;

static void run_with_walls(void *context, size_t index, int worker)
{
    const WallJob *job = context;
    for (size_t i = index * CELLS_PER_TASK; i < min_size((index + 1) * CELLS_PER_TASK, job->count); i++) {
        job->task(job->context, &job->state->walls.items[worker], (uint32_t)i);
    }
}

void liquid_for_walls(const LiquidState *state, size_t count, WallTask *task, const void *context)
{
    WallJob job = {state, count, task, context};
    pool_for(state->pool, (count + CELLS_PER_TASK - 1) / CELLS_PER_TASK, run_with_walls, &job);
}

typedef struct {
    size_t count;
    RangeTask *task;
    const void *context;
} CellRangeJob;

static void run_range(void *context, size_t index, int worker)
{
    (void)worker;
    const CellRangeJob *job = context;
    job->task(job->context, (uint32_t)(index * CELLS_PER_TASK),
              (uint32_t)min_size((index + 1) * CELLS_PER_TASK, job->count));
}

void liquid_for_cells(const LiquidState *state, size_t count, RangeTask *task, const void *context)
{
    CellRangeJob job = {count, task, context};
    pool_for(state->pool, (count + CELLS_PER_TASK - 1) / CELLS_PER_TASK, run_range, &job);
}

static bool give_out_walls(LiquidState *state)
{
    bool ok = true;
    while (ok && state->walls.count < (size_t)pool_size(state->pool)) {
        ok = ARRAY_PUSH(&state->walls, (Walls){0});
    }
    for (size_t i = 0; i < state->walls.count; i++) {
        state->walls.items[i].failed = false;
    }
    return ok;
}

float liquid_cell_speed(const LiquidState *state, size_t cell)
{
    float square = 0;
    for (uint32_t i = state->cells.starts.items[cell]; i < state->cells.starts.items[cell + 1]; i++) {
        square = max_float(square, vec3_dot(state->drops.items[i].velocity, state->drops.items[i].velocity));
    }
    return sqrtf(square);
}

static bool gather_round_blocks(LiquidState *state, float margin, bool is_swept)
{
    const LiquidCells *blocks = &state->blocks;
    for (size_t block = 0; block < blocks->keys.count; block++) {
        Bounds box = bounds_empty();
        float speed = 0;
        for (uint32_t i = blocks->starts.items[block]; i < blocks->starts.items[block + 1]; i++) {
            box = bounds_with(box, cell_center(state->cells.keys.items[blocks->sorted.items[i].point]));
            speed = max_float(speed, liquid_cell_speed(state, blocks->sorted.items[i].point));
        }
        wall_set_note(&state->wall_set, &state->source, bounds_center(box),
                      vec3_length(bounds_size(box)) / 2 + LIQUID_CELL_RADIUS + speed + margin, is_swept);
    }
    return wall_set_build(&state->wall_set, &state->source, is_swept);
}

bool liquid_state_gather_walls(LiquidState *state, bool is_swept)
{
    size_t count = state->cells.keys.count;
    if (!give_out_walls(state) || !ARRAY_RESERVE(&state->block_points, count)) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        state->block_points.items[i] = vec3_scale(cell_center(state->cells.keys.items[i]), 1 / BLOCK_CELLS);
    }
    return cells_sort(&state->blocks, state->block_points.items, sizeof(Vec3), (uint32_t)count) &&
           gather_round_blocks(state, WALL_REACH, is_swept) &&
           (state->wall_set.fastest <= SLOW_WALL ||
            gather_round_blocks(state, WALL_REACH + min_float(state->wall_set.fastest, LIQUID_FASTEST),
                                is_swept));
}

typedef struct {
    const KeyedPoint *sorted;
    const Drop *from;
    Drop *to;
} DropSorting;

static void move_drops(const void *context, uint32_t first, uint32_t end)
{
    const DropSorting *sorting = context;
    for (uint32_t i = first; i < end; i++) {
        sorting->to[i] = sorting->from[sorting->sorted[i].point];
    }
}

bool liquid_state_sort(LiquidState *state, Drops *spare)
{
    Drops unsorted = state->drops;
    if (!ARRAY_RESERVE(spare, unsorted.count) ||
        !cells_sort(&state->cells, &unsorted.items->position, sizeof(Drop), (uint32_t)unsorted.count)) {
        return false;
    }
    pool_for_ranges(state->pool, (uint32_t)unsorted.count, move_drops,
                    &(DropSorting){state->cells.sorted.items, unsorted.items, spare->items});
    spare->count = unsorted.count;
    state->drops = *spare;
    *spare = unsorted;
    return true;
}

static void find_planes(const void *context, Walls *walls, uint32_t cell)
{
    const LiquidState *state = context;
    walls_choose(walls, &state->wall_set, cell_center(state->cells.keys.items[cell]),
                 LIQUID_CELL_RADIUS + LIQUID_CELL);
    for (uint32_t i = state->cells.starts.items[cell]; i < state->cells.starts.items[cell + 1]; i++) {
        walls_planes(walls, state->drops.items[i].position, &state->planes.items[i]);
    }
}

bool liquid_state_find_planes(LiquidState *state)
{
    if (!ARRAY_RESERVE(&state->planes, state->drops.count)) {
        return false;
    }
    liquid_for_walls(state, state->cells.keys.count, find_planes, state);
    return !liquid_state_has_failed(state);
}

bool liquid_state_has_failed(const LiquidState *state)
{
    bool has_failed = false;
    for (size_t i = 0; i < state->walls.count; i++) {
        has_failed = has_failed || state->walls.items[i].failed;
    }
    return has_failed;
}

void liquid_state_free(LiquidState *state)
{
    for (size_t i = 0; i < state->walls.count; i++) {
        walls_free(&state->walls.items[i]);
    }
    cells_free(&state->cells);
    cells_free(&state->blocks);
    wall_set_free(&state->wall_set);
    free(state->block_points.items);
    free(state->drops.items);
    free(state->planes.items);
    free(state->walls.items);
}
