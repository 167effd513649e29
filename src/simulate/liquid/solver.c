/* The order of a step: flight, the grid, the neighbours, and the walls. */
#include "simulate/liquid/solver.h"

/* Below this, in cells² a step, the blending of neighbours' velocities is the larger effect. */
#define LEAST_VISCOSITY 1e-3f

#define LONGEST_SHIFT 1.5f
#define TOUCHING_GAP 0.02f
#define DRAINING_GAP 0.75f /* wide, since pressure keeps most drops from quite touching */

/* Slower than this many steps' pushes, a drop leans on a wall and does not hit it. */
#define LEAST_IMPACT_PUSHES 4

static void fly_cell(const void *context, Walls *walls, uint32_t cell)
{
    const LiquidState *state = context;
    Vec3 center = cell_center(state->cells.keys.items[cell]);
    float reach = LIQUID_CELL_RADIUS + liquid_cell_speed(state, cell) + 1;
    walls_choose(walls, &state->wall_set, center, reach);
    float sweep = 0;
    for (size_t i = 0; i < walls->chosen.count; i++) {
        sweep = max_float(sweep, walls->chosen.items[i]->sweep);
    }
    if (sweep > 0.25f) {
        /* A wall may push a drop to others that were out of its own reach. */
        walls_choose(walls, &state->wall_set, center, reach + sweep);
    }
    for (uint32_t i = state->cells.starts.items[cell]; i < state->cells.starts.items[cell + 1]; i++) {
        Drop *drop = &state->drops.items[i];
        Vec3 free_end = vec3_add_scaled(drop->position, drop->velocity, drop->span);
        Vec3 reached = walls_slide(walls, drop->position, free_end, drop->span, drop->clearance);
        drop->position =
            vec3_dot(reached, reached) < LIQUID_FARTHEST * LIQUID_FARTHEST ? reached : drop->position;
    }
}

static void meet_wall(const LiquidState *state, const WallPlane *plane, float gap, Drop *drop)
{
    const DropKind *kind = &state->kinds[drop->kind];
    const Obstacles *obstacles = state->source.obstacles;
    Collider collider = obstacle_collider(&obstacles->list.items[plane->obstacle], obstacles->step_motion);
    HitResponse response = collider.on_hit > kind->on_hit ? collider.on_hit : kind->on_hit;
    drop->is_drained = drop->is_drained || (response == HIT_DIE && gap < DRAINING_GAP);
    if (gap >= TOUCHING_GAP) {
        return;
    }
    Vec3 relative = vec3_sub(drop->velocity, plane->velocity);
    float approach = max_float(-vec3_dot(relative, plane->normal), 0);
    relative = vec3_add_scaled(relative, plane->normal, approach);
    float pressing = max_float(approach, -vec3_dot(drop->push, plane->normal));
    float braking = (kind->friction + collider.friction) * pressing;
    float speed = vec3_length(relative);
    float kept = response == HIT_STICK || speed <= braking ? 0 : 1 - braking / speed;
    drop->velocity = vec3_add_scaled(plane->velocity, relative, kept);
    if (approach > max_float(drop->impact_speed, LEAST_IMPACT_PUSHES * vec3_length(drop->push))) {
        drop->impact_speed = approach;
        drop->impact_normal = plane->normal;
    }
}

/* A drop with no planes has no wall within its longest shift. */
static void settle_cell(const void *context, Walls *walls, uint32_t cell)
{
    const LiquidState *state = context;
    bool has_walls = false;
    for (uint32_t i = state->cells.starts.items[cell]; i < state->cells.starts.items[cell + 1]; i++) {
        Drop *drop = &state->drops.items[i];
        const WallPlanes *planes = &state->planes.items[i];
        float length = vec3_length(drop->shift);
        Vec3 shift = length > LONGEST_SHIFT ? vec3_scale(drop->shift, LONGEST_SHIFT / length) : drop->shift;
        for (const WallPlane *plane = planes->items; plane < planes->items + planes->count; plane++) {
            float gap = plane->distance + vec3_dot(plane->normal, shift) - drop->clearance;
            if (gap < DRAINING_GAP) {
                meet_wall(state, plane, gap, drop);
            }
        }
        Vec3 shifted = vec3_add(drop->position, shift);
        if (planes->count > 0 && !has_walls) {
            walls_choose(walls, &state->wall_set, cell_center(state->cells.keys.items[cell]),
                         LIQUID_CELL_RADIUS + LONGEST_SHIFT + drop->clearance);
            has_walls = true;
        }
        drop->position =
            planes->count > 0 ? walls_slide(walls, drop->position, shifted, 0, drop->clearance) : shifted;
    }
}

static bool is_viscous(const LiquidGrid *grid)
{
    for (size_t i = 0; i < grid->nodes.count; i++) {
        if (grid->nodes.items[i].viscosity > LEAST_VISCOSITY) {
            return true;
        }
    }
    return false;
}

bool liquid_solver_step(LiquidSolver *solver)
{
    LiquidState *state = &solver->state;
    if (!liquid_state_sort(state, &solver->spare) || !liquid_state_gather_walls(state, true)) {
        return false;
    }
    liquid_for_walls(state, state->cells.keys.count, fly_cell, state);
    if (!liquid_state_sort(state, &solver->spare) || !liquid_state_find_planes(state) ||
        !grid_build(&solver->grid, state)) {
        return false;
    }
    grid_apply_pressure(&solver->grid);
    if (is_viscous(&solver->grid)) {
        grid_apply_viscosity(&solver->grid);
    }
    if (!neighbors_apply(&solver->neighbors, state)) {
        return false;
    }
    liquid_for_walls(state, state->cells.keys.count, settle_cell, state);
    return !liquid_state_has_failed(state);
}

void liquid_solver_free(LiquidSolver *solver)
{
    liquid_state_free(&solver->state);
    free(solver->spare.items);
    grid_free(&solver->grid);
    neighbors_free(&solver->neighbors);
}
