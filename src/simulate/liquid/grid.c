/* From drops and walls to the grid's nodes. */
#include "simulate/liquid/grid.h"

#define DROPS_PER_CELL (LIQUID_CELL * LIQUID_CELL * LIQUID_CELL)
#define NEAREST_WALL 0.1f /* cells */

void grid_weights(const LiquidState *state, uint32_t drop, Vec3 corner, float weights[8])
{
    Vec3 within = vec3_sub(state->drops.items[drop].position, corner);
    Vec3 share = vec3_scale(within, 1 / LIQUID_CELL);
    Float4 level = (Float4){1 - share.x, share.x, 1 - share.x, share.x} *
                   (Float4){1 - share.y, 1 - share.y, share.y, share.y};
    Float4 halves[2] = {level * (1 - share.z), level * share.z};
    const WallPlanes *planes = &state->planes.items[drop];
    for (const WallPlane *plane = planes->items; plane < planes->items + planes->count; plane++) {
        Vec3 rise = vec3_scale(plane->normal, LIQUID_CELL);
        Float4 heights = (Float4){0, rise.x, rise.y, rise.x + rise.y} +
                         (plane->distance - vec3_dot(plane->normal, within));
        halves[0] = (Float4)((Int4)halves[0] & (heights >= 0));
        halves[1] = (Float4)((Int4)halves[1] & (heights + rise.z >= 0));
    }
    memcpy(weights, halves, sizeof halves);
}

static void sum_cells(const void *context, uint32_t first, uint32_t end)
{
    const LiquidGrid *grid = context;
    const LiquidState *state = grid->state;
    for (uint32_t index = first; index < end; index++) {
        GridCell *cell = &grid->cells.items[index];
        Vec3 corner = cell_corner(state->cells.keys.items[index]);
        memset(cell->momenta, 0, sizeof cell->momenta);
        memset(cell->pushes, 0, sizeof cell->pushes);
        for (uint32_t i = state->cells.starts.items[index]; i < state->cells.starts.items[index + 1]; i++) {
            const Drop *drop = &state->drops.items[i];
            Float4 momentum = float4_of(drop->velocity, 1);
            Float4 push = float4_of(drop->push, state->kinds[drop->kind].viscosity);
            float weights[8];
            grid_weights(state, i, corner, weights);
            for (int k = 0; k < 8; k++) {
                cell->momenta[k] += weights[k] * momentum;
                cell->pushes[k] += weights[k] * push;
            }
        }
    }
}

void grid_collect(const LiquidGrid *grid)
{
    liquid_for_cells(grid->state, grid->cells.count, sum_cells, grid);
    Float4 *momenta = grid->system.loads.items;
    Float4 *pushes = grid->system.values.items;
    memset(momenta, 0, grid->nodes.count * sizeof *momenta);
    memset(pushes, 0, grid->nodes.count * sizeof *pushes);
    for (const GridCell *cell = grid->cells.items; cell < grid->cells.items + grid->cells.count; cell++) {
        for (int k = 0; k < 8; k++) {
            momenta[cell->nodes[k]] += cell->momenta[k];
            pushes[cell->nodes[k]] += cell->pushes[k];
        }
    }
    for (size_t i = 0; i < grid->nodes.count; i++) {
        GridNode *node = &grid->nodes.items[i];
        float scale = momenta[i][3] > 1e-12f ? 1 / momenta[i][3] : 0;
        node->velocity = float4_vec3(momenta[i] * scale);
        node->push = float4_vec3(pushes[i] * scale);
        node->viscosity = pushes[i][3] * scale;
        node->mass = momenta[i][3] / DROPS_PER_CELL;
    }
}

static void link_cells(const void *context, uint32_t first, uint32_t end)
{
    const LiquidGrid *grid = context;
    uint32_t cursors[4] = {0};
    for (uint32_t index = first; index < end; index++) {
        for (size_t row = 0; row < 4; row++) {
            uint64_t key =
                grid->state->cells.keys.items[index] + row % 2 * KEY_STEP(1) + row / 2 * KEY_STEP(2);
            cursors[row] = cells_seek(&grid->keys, cursors[row], key);
            grid->cells.items[index].nodes[2 * row] = cursors[row];
            grid->cells.items[index].nodes[2 * row + 1] = cursors[row] + 1;
        }
    }
}

static void link_nodes(const void *context, uint32_t first, uint32_t end)
{
    const LiquidGrid *grid = context;
    uint32_t cursors[6] = {0};
    for (uint32_t index = first; index < end; index++) {
        GridNode *node = &grid->nodes.items[index];
        *node = (GridNode){0};
        for (int side = 0; side < 6; side++) {
            uint64_t own = grid->keys.items[index];
            uint64_t key = side % 2 ? own + KEY_STEP(side / 2) : own - KEY_STEP(side / 2);
            uint32_t at = cursors[side] = cells_seek(&grid->keys, cursors[side], key);
            node->neighbors[side] = at < grid->keys.count && grid->keys.items[at] == key ? at : NO_NODE;
        }
    }
}

/* Both nodes of an edge test it from its earlier end, so they agree. */
static void block_sides(GridNode *node, const Walls *walls, Vec3 place)
{
    static const Vec3 EDGES[] = {{LIQUID_CELL, 0, 0}, {0, LIQUID_CELL, 0}, {0, 0, LIQUID_CELL}};
    for (int side = 0; side < 6; side++) {
        Vec3 from = side % 2 ? place : vec3_sub(place, EDGES[side / 2]);
        Vec3 to = vec3_add(from, EDGES[side / 2]);
        WallPlane hit;
        if (!walls_block(walls, from, to, &hit)) {
            continue;
        }
        /* A thick wall's near face. */
        if (side % 2 == 0 && !walls_block(walls, to, from, &hit)) {
            hit.distance = 1 - hit.distance;
        }
        float approach = vec3_dot(vec3_sub(node->velocity, hit.velocity), hit.normal);
        float grip = 1 / max_float(hit.distance, NEAREST_WALL);
        node->blocked |= 1U << side;
        node->neighbors[side] = NO_NODE;
        node->wall_flows[side] = vec3_at(vec3_add_scaled(node->velocity, hit.normal, -approach), side / 2);
        node->wall_grip += grip;
        node->wall_velocity = vec3_lerp(node->wall_velocity, hit.velocity, grip / node->wall_grip);
    }
}

static void find_walls(const void *context, Walls *walls, uint32_t index)
{
    const LiquidGrid *grid = context;
    GridNode *node = &grid->nodes.items[index];
    if (node->mass == 0) {
        return;
    }
    Vec3 place = cell_corner(grid->keys.items[index]);
    walls_choose(walls, &grid->state->wall_set, place, 1.01f * LIQUID_CELL);
    WallPlanes planes;
    walls_planes(walls, place, &planes);
    float room = 1;
    for (int i = 0; i < planes.count; i++) {
        float beyond = 1 - planes.items[i].distance / LIQUID_CELL;
        room *= 1 - planes.items[i].weight * beyond * beyond / 2;
    }
    node->fill = node->mass / room;
    if (walls->chosen.count > 0) {
        block_sides(node, walls, place);
    }
}

bool grid_build(LiquidGrid *grid, const LiquidState *state)
{
    grid->state = state;
    if (!cells_dilate(&state->cells.keys, 0, &grid->keys, &grid->spare_keys) ||
        !ARRAY_RESERVE(&grid->nodes, grid->keys.count) ||
        !ARRAY_RESERVE(&grid->cells, state->cells.keys.count) ||
        !poisson_begin(&grid->system, grid->keys.count)) {
        return false;
    }
    grid->nodes.count = grid->keys.count;
    grid->cells.count = state->cells.keys.count;
    pool_for_ranges(state->pool, (uint32_t)grid->cells.count, link_cells, grid);
    pool_for_ranges(state->pool, (uint32_t)grid->nodes.count, link_nodes, grid);
    grid_collect(grid);
    liquid_for_walls(state, grid->keys.count, find_walls, grid);
    return true;
}

void grid_free(LiquidGrid *grid)
{
    free(grid->keys.items);
    free(grid->spare_keys.items);
    free(grid->nodes.items);
    free(grid->cells.items);
    poisson_free(&grid->system);
}
