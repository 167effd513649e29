/* Keeps the bulk of the liquid incompressible, however deep it is. One pressure takes the divergence out of
 * the velocities, and a second shifts the drops back towards their density at rest without speeding them up
 * (Kugelstadt, Longva, Thuerey and Bender 2019). The surface is a ghost fluid boundary (Gibou and others
 * 2002).
 */
#include "simulate/liquid/grid.h"

#define NEAREST_SURFACE 0.1f /* cells */
#define COMPLIANCE 1e-4f     /* gives a full, closed tank a solution */

/* The share of an error in fill that a step undoes: a little of any, and more of what lies beyond noise. */
#define GENTLE_GAIN 0.05f
#define FIRM_GAIN 0.4f
#define FILL_NOISE 0.15f
#define MOST_SWELLING 1.0f

/* Between these fills, a drop goes from lying loose on the liquid to being held up by its pressure. */
#define LOOSE_FILL 0.4f
#define IMMERSED_FILL 0.65f

static bool is_liquid(const GridNode *node)
{
    return node->fill > SURFACE_FILL;
}

static const GridNode *neighbor_of(const LiquidGrid *grid, const GridNode *node, int side)
{
    return node->neighbors[side] == NO_NODE ? NULL : &grid->nodes.items[node->neighbors[side]];
}

static float flow_of(const GridNode *node, int axis)
{
    return vec3_at(node->velocity, axis) + vec3_at(node->push, axis);
}

/* 1 over the distance, in cells, at which the pressure on that side is known. */
static float conductance(const GridNode *node, const GridNode *other)
{
    if (other && is_liquid(other)) {
        return 1;
    }
    float fill = min_float(node->fill, 1);
    return 1 / max_float((fill - SURFACE_FILL) / (fill - (other ? other->fill : 0)), NEAREST_SURFACE);
}

static float swelling_of(const GridNode *node, bool meets_air)
{
    float excess = meets_air ? max_float(node->fill - 1, 0) : node->fill - 1;
    float beyond = excess - clamp_float(excess, -FILL_NOISE, FILL_NOISE);
    return min_float(GENTLE_GAIN * excess + FIRM_GAIN * beyond, MOST_SWELLING);
}

static void write_row(const LiquidGrid *grid, const GridNode *node)
{
    PoissonRow *row = &grid->system.rows.items[node->row];
    float outflow = 0;
    bool meets_air = false;
    row->diagonal = COMPLIANCE;
    for (int side = 0; side < 6; side++) {
        const GridNode *other = neighbor_of(grid, node, side);
        bool is_open = !(node->blocked >> side & 1);
        bool is_linked = other && other->row != NO_NODE;
        float flow = is_open ? flow_of(node, side / 2) : node->wall_flows[side];
        if (other) {
            float share = is_liquid(other) ? 0.5f : min_float(4 * other->fill, 0.5f);
            flow = lerp_float(flow, flow_of(other, side / 2), share);
        }
        outflow += side % 2 ? flow : -flow;
        meets_air = meets_air || (is_open && !(other && is_liquid(other)));
        row->neighbors[side] = is_linked ? other->row : node->row;
        row->weights[side] = is_linked ? 1 : 0;
        row->diagonal += is_open ? conductance(node, other) : 0;
    }
    grid->system.loads.items[node->row] =
        (Float4){-outflow, LIQUID_CELL * swelling_of(node, meets_air), 0, 0};
    grid->system.values.items[node->row] = node->pressures;
}

static void write_rows(const void *context, uint32_t first, uint32_t end)
{
    const LiquidGrid *grid = context;
    for (uint32_t i = first; i < end; i++) {
        if (grid->nodes.items[i].row != NO_NODE) {
            write_row(grid, &grid->nodes.items[i]);
        }
    }
}

/* A wall cannot pull, so the liquid leaves it where the pressure is below 0. */
static bool is_pulled(const GridNode *node)
{
    return node->blocked && node->pressures[0] < -0.5f * vec3_length(node->push) - 1e-3f;
}

/* True if some node is pulled by a wall. Those that the last solution pulled are left out, with no pressure.
 */
static bool solve(LiquidGrid *grid)
{
    GridNode *nodes = grid->nodes.items;
    uint32_t count = 0;
    for (size_t i = 0; i < grid->nodes.count; i++) {
        nodes[i].row = is_liquid(&nodes[i]) && !is_pulled(&nodes[i]) ? count++ : NO_NODE;
    }
    grid->system.rows.count = count;
    pool_for_ranges(grid->state->pool, (uint32_t)grid->nodes.count, write_rows, grid);
    poisson_solve(&grid->system);
    bool pulls = false;
    for (size_t i = 0; i < grid->nodes.count; i++) {
        nodes[i].pressures = nodes[i].row == NO_NODE ? FLOAT4_ZERO : grid->system.values.items[nodes[i].row];
        pulls = pulls || is_pulled(&nodes[i]);
    }
    return pulls;
}

/* A node's change is the mean of those on its two sides. */
static void find_changes(const void *context, uint32_t first, uint32_t end)
{
    const LiquidGrid *grid = context;
    for (GridNode *node = grid->nodes.items + first; node < grid->nodes.items + end; node++) {
        Float4 sums[3] = {FLOAT4_ZERO, FLOAT4_ZERO, FLOAT4_ZERO};
        for (int side = 0; side < 6 && is_liquid(node); side++) {
            const GridNode *other = neighbor_of(grid, node, side);
            if (!(node->blocked >> side & 1)) {
                Float4 fall =
                    (node->pressures - (other ? other->pressures : FLOAT4_ZERO)) * conductance(node, other);
                sums[side / 2] += side % 2 ? fall : -fall;
            } else if (node->row != NO_NODE) {
                sums[side / 2][0] += node->wall_flows[side] - flow_of(node, side / 2);
            }
        }
        node->change = vec3(sums[0][0] / 2, sums[1][0] / 2, sums[2][0] / 2);
        node->shift = vec3(sums[0][1] / 2, sums[1][1] / 2, sums[2][1] / 2);
    }
}

static void press_drop(const LiquidGrid *grid, const GridCell *cell, const float weights[8], Drop *drop)
{
    Float4 change = FLOAT4_ZERO; /* and last, the weight of the nodes within the liquid */
    Float4 shift = FLOAT4_ZERO;  /* and last, the fill */
    float seen = 0;
    for (int k = 0; k < 8; k++) {
        const GridNode *node = &grid->nodes.items[cell->nodes[k]];
        change += weights[k] * float4_of(node->change, is_liquid(node) ? 1 : 0);
        shift += weights[k] * float4_of(node->shift, node->fill);
        seen += weights[k];
    }
    float scale = 0;
    if (change[3] > 1e-6f) {
        scale = clamp_float((shift[3] / seen - LOOSE_FILL) / (IMMERSED_FILL - LOOSE_FILL), 0, 1) / change[3];
    }
    Vec3 gain = vec3_add_scaled(drop->push, float4_vec3(change), scale);
    drop->velocity = vec3_add(drop->velocity, gain);
    drop->shift = vec3_add_scaled(vec3_scale(gain, drop->span / 2), float4_vec3(shift), scale);
}

static void press_drops(const void *context, uint32_t first, uint32_t end)
{
    const LiquidGrid *grid = context;
    const LiquidState *state = grid->state;
    for (uint32_t cell = first; cell < end; cell++) {
        Vec3 corner = cell_corner(state->cells.keys.items[cell]);
        for (uint32_t i = state->cells.starts.items[cell]; i < state->cells.starts.items[cell + 1]; i++) {
            float weights[8];
            grid_weights(state, i, corner, weights);
            press_drop(grid, &grid->cells.items[cell], weights, &state->drops.items[i]);
        }
    }
}

void grid_apply_pressure(LiquidGrid *grid)
{
    if (solve(grid)) {
        (void)solve(grid);
    }
    pool_for_ranges(grid->state->pool, (uint32_t)grid->nodes.count, find_changes, grid);
    liquid_for_cells(grid->state, grid->cells.count, press_drops, grid);
}
