/* Each cell has 4 × 4 × 4 samples, and a word with a bit for each. A cube belongs to its lowest sample. */
#include "simulate/liquid/net.h"

#include "simulate/liquid/neighbors.h"

#define SAMPLE_SPACING (LIQUID_CELL / 4)
#define REACH_SQUARED (LIQUID_CELL * LIQUID_CELL)

/* With weights of (density − offset)^−3/4, these give a lone drop and a pool each their own volume. */
#define SURFACE_LEVEL 0.53f
#define DENSITY_OFFSET 0.03f

#define LONGEST_NEWTON_STEP 0.2f

#define MOST_QUADS 2e8

enum {
    FULL_RUN = 19, /* drops in three cells, out of 24 at rest */
    MOST_NEAR = 160,
    MOST_SUMMED = 256, /* of a run, so that the work is bounded where drops are born in a heap */
    NEWTON_STEPS = 2
};

typedef struct {
    uint64_t inside;
    uint64_t cubes;    /* those that the surface cuts */
    uint32_t later[8]; /* itself, and the cells after it; a bit of the index for each axis */
    uint32_t first_vertex;
    uint32_t first_quad;
} NetCell;

typedef struct {
    LiquidNet *net;
    const LiquidState *state;
    const LiquidMotion *motions;
    Float4 *points; /* for each drop; last, its weight */
    float *densities;
    CellKeys keys;
    NetCell *cells; /* one more than the keys, which is empty */
} NetBuilder;

static uint32_t run_end(const CellRuns *runs, int run)
{
    return runs->ends[run] - runs->firsts[run] > MOST_SUMMED ? runs->firsts[run] + MOST_SUMMED
                                                             : runs->ends[run];
}

static inline float square_between(Float4 a, Float4 b)
{
    Float4 squares = (a - b) * (a - b);
    return squares[0] + squares[1] + squares[2];
}

static void find_densities(const void *context, uint32_t first, uint32_t end)
{
    const NetBuilder *builder = context;
    const LiquidCells *cells = &builder->state->cells;
    CellRuns runs = {0};
    for (uint32_t cell = first; cell < end; cell++) {
        cell_runs_move(&runs, cells, cells->keys.items[cell]);
        for (uint32_t i = cells->starts.items[cell]; i < cells->starts.items[cell + 1]; i += 4) {
            uint32_t last = cells->starts.items[cell + 1] - 1;
            const uint32_t four[] = {i, i + 1 < last ? i + 1 : last, i + 2 < last ? i + 2 : last,
                                     i + 3 < last ? i + 3 : last};
            Float4x4 own = float4_gather(builder->points, four);
            Float4 sums = FLOAT4_ZERO;
            for (int run = 0; run < 9; run++) {
                for (uint32_t j = runs.firsts[run], stop = run_end(&runs, run); j < stop; j++) {
                    Float4 x = own.x - builder->points[j][0];
                    Float4 y = own.y - builder->points[j][1];
                    Float4 z = own.z - builder->points[j][2];
                    Float4 left = float4_max(REACH_SQUARED - (x * x + y * y + z * z), FLOAT4_ZERO);
                    sums += left * left * left;
                }
            }
            for (int lane = 0; lane < 4; lane++) {
                builder->densities[four[lane]] = KERNEL_SCALE * max_float(sums[lane], 64);
            }
        }
    }
}

static uint64_t sample_cell(const NetBuilder *builder, const CellRuns *runs, Vec3 corner)
{
    const Float4 steps = SAMPLE_SPACING * (Float4){0, 1, 2, 3};
    Float4 rows[16] = {{0}};
    for (int run = 0; run < 9; run++) {
        for (uint32_t i = runs->firsts[run], stop = run_end(runs, run); i < stop; i++) {
            Float4 point = builder->points[i];
            Float4 x = steps + (corner.x - point[0]);
            Float4 y = steps + (corner.y - point[1]);
            Float4 z = steps + (corner.z - point[2]);
            Float4 along = REACH_SQUARED - x * x;
            y *= y;
            z *= z;
            for (int k = 0; k < 4; k++) {
                for (int j = 0; j < 4 && z[k] < REACH_SQUARED; j++) {
                    Float4 left = float4_max(along - (y[j] + z[k]), FLOAT4_ZERO);
                    rows[4 * k + j] += point[3] * left * left * left;
                }
            }
        }
    }
    uint64_t inside = 0;
    for (int row = 0; row < 16; row++) {
        inside |= (uint64_t)int4_bits(rows[row] > SURFACE_LEVEL) << 4 * row;
    }
    return inside;
}

static void sample_cells(const void *context, uint32_t first, uint32_t end)
{
    const NetBuilder *builder = context;
    CellRuns runs = {0};
    uint32_t cursors[8] = {0};
    for (uint32_t index = first; index < end; index++) {
        NetCell *cell = &builder->cells[index];
        uint64_t key = builder->keys.items[index];
        cell_runs_move(&runs, &builder->state->cells, key);
        bool is_full = true;
        for (int run = 0; run < 9; run++) {
            is_full = is_full && runs.ends[run] - runs.firsts[run] >= FULL_RUN;
        }
        cell->inside = is_full ? UINT64_MAX : sample_cell(builder, &runs, cell_corner(key));
        for (uint64_t k = 0; k < 8; k++) {
            uint64_t other =
                key + (k & 1) * KEY_STEP(0) + (k >> 1 & 1) * KEY_STEP(1) + (k >> 2) * KEY_STEP(2);
            uint32_t at = cursors[k] = cells_seek(&builder->keys, cursors[k], other);
            cell->later[k] = at < builder->keys.count && builder->keys.items[at] == other
                                 ? at
                                 : (uint32_t)builder->keys.count;
        }
    }
}

/* The sample one step along each axis whose bit `corner` has. It may lie in a later cell. */
static const NetCell *step_from(const NetBuilder *builder, const NetCell *cell, int *sample, int corner)
{
    int which = 0;
    int moved = 0;
    for (int axis = 0; axis < 3; axis++) {
        int place = (*sample >> 2 * axis & 3) + (corner >> axis & 1);
        which |= place >> 2 << axis;
        moved |= (place & 3) << 2 * axis;
    }
    *sample = moved;
    return &builder->cells[cell->later[which]];
}

/* For each of a cube's eight corners, a word that says for all of the cell's cubes whether it is inside. */
static void read_corners(const NetBuilder *builder, const NetCell *cell, uint64_t corners[8])
{
    static const uint64_t LAST[] = {0x8888888888888888, 0xf000f000f000f000, 0xffff000000000000};
    for (int corner = 0; corner < 8; corner++) {
        uint64_t words[8];
        for (int k = 0; k < 8; k++) {
            words[k] = builder->cells[cell->later[k]].inside;
        }
        for (int axis = 0; axis < 3; axis++) {
            int step = 1 << 2 * axis;
            for (int k = 0; k < 8 && corner >> axis & 1; k++) {
                words[k] = (words[k] >> step & ~LAST[axis]) | (words[k | 1 << axis] << 3 * step & LAST[axis]);
            }
        }
        corners[corner] = words[0];
    }
}

/* A cube makes the quads round the three edges that end at its highest corner. */
static uint64_t cut_edges(const uint64_t corners[8], int axis)
{
    return corners[7] ^ corners[7 ^ 1 << axis];
}

static void count_cubes(const void *context, uint32_t first, uint32_t end)
{
    const NetBuilder *builder = context;
    for (NetCell *cell = builder->cells + first; cell < builder->cells + end; cell++) {
        uint64_t corners[8];
        read_corners(builder, cell, corners);
        for (int corner = 1; corner < 8; corner++) {
            cell->cubes |= corners[corner] ^ corners[0];
        }
        for (int axis = 0; axis < 3; axis++) {
            cell->first_quad += (uint32_t)__builtin_popcountll(cut_edges(corners, axis));
        }
    }
}

/* The mean of the middles of the cube's cut edges, in samples from the cell's corner. */
static Vec3 rough_place(const uint64_t corners[8], int cube)
{
    int sums[3] = {0, 0, 0};
    int count = 0;
    for (int edge = 0; edge < 24; edge++) {
        int corner = edge / 3;
        int cut = (int)((corners[corner] ^ corners[corner ^ 1 << edge % 3]) >> cube & 1);
        for (int axis = 0; axis < 3; axis++) {
            sums[axis] += cut & corner >> axis;
        }
        count += cut;
    }
    return vec3_add_scaled(vec3((float)(cube & 3), (float)(cube >> 2 & 3), (float)(cube >> 4)),
                           vec3((float)sums[0], (float)sums[1], (float)sums[2]), 1 / (float)count);
}

static void take_means(const NetBuilder *builder, const uint32_t *near, int count, NetVertex *vertex)
{
    float nearest = INFINITY;
    float total = 0;
    LiquidMotion *mean = &vertex->motion;
    for (int i = 0; i < count; i++) {
        float square = square_between(builder->points[near[i]], float4_of(vertex->position, 0));
        vertex->drop = square < nearest ? near[i] : vertex->drop;
        nearest = min_float(nearest, square);
        if (square < REACH_SQUARED) {
            const LiquidMotion *motion = &builder->motions[builder->state->drops.items[near[i]].index];
            float weight = (REACH_SQUARED - square) * (REACH_SQUARED - square);
            total += weight;
            float share = weight / total;
            *mean = (LiquidMotion){{vec3_lerp(mean->travels[0], motion->travels[0], share),
                                    vec3_lerp(mean->travels[1], motion->travels[1], share)},
                                   vec3_lerp(mean->velocity, motion->velocity, share)};
            vertex->density = lerp_float(vertex->density, builder->densities[near[i]], share);
        }
    }
}

/* Moves the vertex onto the field's level. */
static NetVertex vertex_near(const NetBuilder *builder, const CellRuns *runs, Vec3 rough)
{
    uint32_t near[MOST_NEAR];
    int count = 0;
    Float4 place = float4_of(rough, 0);
    for (int run = 0; run < 9; run++) {
        for (uint32_t i = runs->firsts[run], stop = run_end(runs, run); i < stop && count < MOST_NEAR; i++) {
            near[count] = i;
            count += square_between(builder->points[i], place) < REACH_SQUARED;
        }
    }
    NetVertex vertex = {
        .position = rough, .normal = {0, 1, 0}, .drop = runs->firsts[0] > 0 ? runs->firsts[0] - 1 : 0};
    for (int step = 0; step < NEWTON_STEPS; step++) {
        float excess = -SURFACE_LEVEL;
        Float4 fall = FLOAT4_ZERO;
        place = float4_of(vertex.position, 0);
        for (int i = 0; i < count; i++) {
            Float4 point = builder->points[near[i]];
            float left = max_float(REACH_SQUARED - square_between(point, place), 0);
            excess += point[3] * left * left * left;
            fall += 6 * point[3] * left * left * (place - point);
        }
        float steepness = vec3_length(float4_vec3(fall));
        if (steepness > 1e-3f) {
            vertex.normal = vec3_scale(float4_vec3(fall), 1 / steepness);
            vertex.position =
                vec3_add_scaled(vertex.position, vertex.normal,
                                clamp_float(excess / steepness, -LONGEST_NEWTON_STEP, LONGEST_NEWTON_STEP));
        }
    }
    take_means(builder, near, count, &vertex);
    return vertex;
}

static NetQuad quad_of(const NetBuilder *builder, const NetCell *cell, int cube, int axis, bool faces_back)
{
    int first = 1 << (axis + (faces_back ? 2 : 1)) % 3;
    int second = 7 ^ first ^ 1 << axis;
    const int corners[] = {0, first, first | second, second};
    NetQuad quad;
    for (int i = 0; i < 4; i++) {
        int sample = cube;
        const NetCell *owner = step_from(builder, cell, &sample, corners[i]);
        quad.corners[i] =
            owner->first_vertex + (uint32_t)__builtin_popcountll(owner->cubes & ((1ULL << sample) - 1));
    }
    return quad;
}

static void write_cells(const void *context, uint32_t first, uint32_t end)
{
    const NetBuilder *builder = context;
    CellRuns runs = {0};
    for (uint32_t index = first; index < end; index++) {
        const NetCell *cell = &builder->cells[index];
        if (!cell->cubes) {
            continue;
        }
        uint64_t corners[8];
        read_corners(builder, cell, corners);
        cell_runs_move(&runs, &builder->state->cells, builder->keys.items[index]);
        NetVertex *vertex = builder->net->vertices + cell->first_vertex;
        NetQuad *quad = builder->net->quads + cell->first_quad;
        for (uint64_t left = cell->cubes; left; left &= left - 1) {
            int cube = __builtin_ctzll(left);
            *vertex++ = vertex_near(builder, &runs,
                                    vec3_add_scaled(cell_corner(builder->keys.items[index]),
                                                    rough_place(corners, cube), SAMPLE_SPACING));
            for (int axis = 0; axis < 3; axis++) {
                if (cut_edges(corners, axis) >> cube & 1) {
                    *quad++ = quad_of(builder, cell, cube, axis, corners[7] >> cube & 1);
                }
            }
        }
    }
}

static bool write_net(const NetBuilder *builder)
{
    LiquidNet *net = builder->net;
    for (NetCell *cell = builder->cells; cell < builder->cells + builder->keys.count; cell++) {
        uint32_t quads = cell->first_quad;
        cell->first_vertex = net->vertex_count;
        cell->first_quad = net->quad_count;
        net->vertex_count += (uint32_t)__builtin_popcountll(cell->cubes);
        net->quad_count += quads;
        if (net->quad_count > MOST_QUADS) {
            return false;
        }
    }
    net->vertices = NEW(NetVertex, net->vertex_count);
    net->quads = NEW(NetQuad, net->quad_count);
    if (!net->vertices || !net->quads) {
        return false;
    }
    liquid_for_cells(builder->state, builder->keys.count, write_cells, builder);
    return true;
}

bool liquid_net_build(LiquidNet *net, const LiquidState *state, const LiquidMotion *motions)
{
    size_t count = state->drops.count;
    NetBuilder builder = {net, state, motions, NEW(Float4, count), NEW(float, count), {0}, NULL};
    CellKeys spare = {0};
    *net = (LiquidNet){0};
    bool ok =
        builder.points && builder.densities && cells_dilate(&state->cells.keys, 1, &builder.keys, &spare);
    builder.cells = ok ? NEW(NetCell, builder.keys.count + 1) : NULL;
    ok = builder.cells != NULL;
    if (ok) {
        for (size_t i = 0; i < count; i++) {
            builder.points[i] = float4_of(state->drops.items[i].position, 0);
        }
        liquid_for_cells(state, state->cells.keys.count, find_densities, &builder);
        for (size_t i = 0; i < count; i++) {
            float density = builder.densities[i] - DENSITY_OFFSET;
            builder.points[i][3] = KERNEL_SCALE * sqrtf(sqrtf(density)) / density;
        }
        liquid_for_cells(state, builder.keys.count, sample_cells, &builder);
        pool_for_ranges(state->pool, (uint32_t)builder.keys.count, count_cubes, &builder);
        ok = write_net(&builder);
    }
    free(spare.items);
    free(builder.keys.items);
    free(builder.cells);
    free(builder.points);
    free(builder.densities);
    return ok;
}
