/* Diffuses momentum by a backward Euler step, so any viscosity is stable. The liquid does not slip at walls.
 */
#include "simulate/liquid/grid.h"

#define LEAST_MASS 1e-3f

/* At this viscosity, a step takes away half of the motion that is finer than the grid. */
#define SMOOTHING_VISCOSITY 0.5f

static void write_row(const LiquidGrid *grid, const GridNode *node)
{
    PoissonRow *row = &grid->system.rows.items[node->row];
    float grip = node->viscosity * min_float(node->fill, 1) * node->wall_grip;
    Float4 own = float4_of(node->velocity, 0);
    Float4 load = grip * (float4_of(node->wall_velocity, 0) - own);
    row->diagonal = node->mass + grip;
    for (int side = 0; side < 6; side++) {
        const GridNode *other =
            node->neighbors[side] == NO_NODE ? NULL : &grid->nodes.items[node->neighbors[side]];
        bool is_linked = other && other->row != NO_NODE;
        row->neighbors[side] = is_linked ? other->row : node->row;
        row->weights[side] = 0;
        if (is_linked) {
            float area = min_float((node->fill + other->fill) / 2, 4 * min_float(node->fill, other->fill));
            row->weights[side] = min_float(node->viscosity, other->viscosity) * min_float(area, 1);
            row->diagonal += row->weights[side];
            load += row->weights[side] * (float4_of(other->velocity, 0) - own);
        }
    }
    grid->system.loads.items[node->row] = load;
    grid->system.values.items[node->row] = FLOAT4_ZERO;
}

static void slow_drop(const LiquidGrid *grid, const GridCell *cell, const float weights[8], Drop *drop)
{
    Float4 change = FLOAT4_ZERO;
    Float4 mean = FLOAT4_ZERO; /* and last, the weight */
    for (int k = 0; k < 8; k++) {
        const GridNode *node = &grid->nodes.items[cell->nodes[k]];
        if (node->row != NO_NODE) {
            change += weights[k] * grid->system.values.items[node->row];
            mean += weights[k] * float4_of(node->velocity, 1);
        }
    }
    if (mean[3] > 1e-6f) {
        float ratio = grid->state->kinds[drop->kind].viscosity / SMOOTHING_VISCOSITY;
        float smoothing = 1 - 1 / (1 + ratio * ratio);
        Vec3 gain = vec3_add_scaled(float4_vec3(change / mean[3]),
                                    vec3_sub(float4_vec3(mean / mean[3]), drop->velocity), smoothing);
        drop->velocity = vec3_add(drop->velocity, gain);
        drop->shift = vec3_add_scaled(drop->shift, gain, drop->span / 2);
    }
}

static void slow_drops(const void *context, uint32_t first, uint32_t end)
{
    const LiquidGrid *grid = context;
    const LiquidState *state = grid->state;
    for (uint32_t cell = first; cell < end; cell++) {
        Vec3 corner = cell_corner(state->cells.keys.items[cell]);
        for (uint32_t i = state->cells.starts.items[cell]; i < state->cells.starts.items[cell + 1]; i++) {
            float weights[8];
            grid_weights(state, i, corner, weights);
            slow_drop(grid, &grid->cells.items[cell], weights, &state->drops.items[i]);
        }
    }
}

void grid_apply_viscosity(LiquidGrid *grid)
{
    grid_collect(grid);
    GridNode *nodes = grid->nodes.items;
    uint32_t count = 0;
    for (size_t i = 0; i < grid->nodes.count; i++) {
        nodes[i].row = nodes[i].mass > LEAST_MASS ? count++ : NO_NODE;
    }
    grid->system.rows.count = count;
    for (size_t i = 0; i < grid->nodes.count; i++) {
        if (nodes[i].row != NO_NODE) {
            write_row(grid, &nodes[i]);
        }
    }
    poisson_solve(&grid->system);
    liquid_for_cells(grid->state, grid->cells.count, slow_drops, grid);
}
