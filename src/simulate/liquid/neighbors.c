/* Each drop reads its neighbours four at a time, and writes only to itself. */
#include "simulate/liquid/neighbors.h"

#define REACH LIQUID_CELL
#define SLOPE_SCALE (45 / (64 * PI_F)) /* of the spiky kernel */

/* Above 1, so that it is the grid that sets the volume, and the two do not work against each other. */
#define MOST_DENSITY 1.05f
#define RELAXATION 0.45f /* added to the sum of the squared gradients */
#define CONTACT_DISTANCE 0.9f
#define CONTACT_SHARE 0.25f /* of an overlap, that each of the two undoes in a round */
#define LONGEST_CORRECTION 0.4f

/* The share of the way to its neighbours' velocity that a drop goes in a step. */
#define BLEND_SHARE 0.08f
#define WALL_BLEND_SHARE 0.12f

#define COHESION_SCALE 0.68f /* makes the pull on a drop in a flat surface 1 */
#define ADHESION_SHARE 0.5f  /* so that the liquid meets a wall at about a right angle */

/* Between these densities a drop goes from being immersed to being exposed. Only pairs with an exposed drop
 * cling, since the bulk would clump. */
#define IMMERSED_DENSITY 0.95f
#define EXPOSED_DENSITY 0.82f

#define FAR_AWAY 1e8f

enum {
    MOST_NEIGHBORS = 52,
    ROUNDS = 2
};

typedef struct NeighborList {
    uint32_t count;
    uint32_t items[MOST_NEIGHBORS + 7]; /* filled up to a multiple of 4 with the drop that is far away */
    Vec3 gain;                          /* of velocity, from blending and cohesion */
    float approach;                     /* of the neighbour or wall that closes in the fastest */
} NeighborList;

static const Int4 SET_LANES[16] = {{0},    {0},       {1},       {0, 1},      {2},    {0, 2},
                                   {1, 2}, {0, 1, 2}, {3},       {0, 3},      {1, 3}, {0, 1, 3},
                                   {2, 3}, {0, 2, 3}, {1, 2, 3}, {0, 1, 2, 3}};
static const uint8_t SET_COUNTS[16] = {0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4};

static size_t coordinate_stride(const Neighbors *neighbors)
{
    return neighbors->state->drops.count + 4;
}

static void list_neighbors(const Neighbors *neighbors, const CellRuns *runs, Vec3 corner, uint32_t index)
{
    const float *xs = neighbors->coordinates.items;
    const float *ys = xs + coordinate_stride(neighbors);
    const float *zs = ys + coordinate_stride(neighbors);
    Vec3 own = {xs[index], ys[index], zs[index]};
    const float gaps[2][3] = {{own.y - corner.y, 0, corner.y + LIQUID_CELL - own.y},
                              {own.z - corner.z, 0, corner.z + LIQUID_CELL - own.z}};
    NeighborList *list = &neighbors->lists.items[index];
    uint32_t count = 0;
    for (int run = 0; run < 9; run++) {
        float gap_y = gaps[0][CELL_RUN_OFFSETS[run][0] + 1];
        float gap_z = gaps[1][CELL_RUN_OFFSETS[run][1] + 1];
        uint32_t end = gap_y * gap_y + gap_z * gap_z < REACH * REACH ? runs->ends[run] : 0;
        for (uint32_t at = runs->firsts[run]; at < end && count < MOST_NEIGHBORS; at += 4) {
            Float4 x = float4_load(xs + at) - own.x;
            Float4 y = float4_load(ys + at) - own.y;
            Float4 z = float4_load(zs + at) - own.z;
            Float4 square = x * x + y * y + z * z;
            int bits = int4_bits((square < REACH * REACH) & (square > 0) &
                                 ((Int4){0, 1, 2, 3} < (int32_t)(end - at)));
            Int4 found = SET_LANES[bits] + (int32_t)at;
            memcpy(list->items + count, &found, sizeof found);
            count += SET_COUNTS[bits];
        }
    }
    Int4 far = (Int4){0, 0, 0, 0} + (int32_t)neighbors->state->drops.count;
    memcpy(list->items + count, &far, sizeof far);
    list->count = count;
}

/* The share of the kernel that lies behind the walls, and its gradient. */
typedef struct {
    float density;
    Vec3 slope;
} WallDensity;

static WallDensity wall_density(const WallPlanes *planes, Vec3 shift)
{
    float open = 1;
    Vec3 slope = {0, 0, 0};
    for (const WallPlane *plane = planes->items; plane < planes->items + planes->count; plane++) {
        float distance = plane->distance + vec3_dot(plane->normal, shift);
        float left = clamp_float(1 - distance / REACH, 0, 1);
        /* A cubic that matches the missing layers of a lattice. */
        slope = vec3_add_scaled(slope, plane->normal, -plane->weight * 0.69f * left * left);
        open *= 1 - plane->weight * 0.46f * left * left * left;
    }
    return (WallDensity){1 - open, slope};
}

/* From a drop to four neighbours. */
typedef struct {
    Float4x4 offsets; /* and in w, their pressures */
    Float4 distances;
    Float4 inverses;
    Float4 lefts; /* of the reach */
} NeighborPairs;

static inline NeighborPairs pairs_of(const Float4 *places, const uint32_t *indices, Float4 own)
{
    NeighborPairs pairs = {.offsets = float4_gather(places, indices)};
    Float4x4 *to = &pairs.offsets;
    to->x -= own[0];
    to->y -= own[1];
    to->z -= own[2];
    pairs.distances = float4_sqrt(to->x * to->x + to->y * to->y + to->z * to->z + 1e-12f);
    pairs.inverses = 1 / pairs.distances;
    pairs.lefts = float4_max(REACH - pairs.distances, FLOAT4_ZERO);
    return pairs;
}

static inline Float4 kernel_of(const NeighborPairs *pairs)
{
    Float4 root = pairs->lefts * (REACH + pairs->distances);
    return KERNEL_SCALE * root * root * root;
}

static inline void add_along(Float4x4 *sum, const Float4x4 *vectors, Float4 factors)
{
    sum->x += factors * vectors->x;
    sum->y += factors * vectors->y;
    sum->z += factors * vectors->z;
}

static Vec3 total_of(const Float4x4 *sum)
{
    return vec3(float4_sum(sum->x), float4_sum(sum->y), float4_sum(sum->z));
}

/* 1 where it touches. */
static float nearness_of(const WallPlane *plane, const Drop *drop)
{
    float left = min_float((REACH - plane->distance) / (REACH - drop->clearance), 1);
    return plane->weight * left * left * left;
}

static void blend_with_walls(const WallPlanes *planes, const Drop *drop, NeighborList *list)
{
    for (const WallPlane *plane = planes->items; plane < planes->items + planes->count; plane++) {
        Vec3 relative = vec3_sub(plane->velocity, drop->velocity);
        list->gain =
            vec3_add_scaled(list->gain, relative, BLEND_SHARE * WALL_BLEND_SHARE * nearness_of(plane, drop));
        list->approach = max_float(list->approach, vec3_dot(relative, plane->normal));
    }
}

static void blend(const Neighbors *neighbors, uint32_t index)
{
    const Drop *drop = &neighbors->state->drops.items[index];
    NeighborList *list = &neighbors->lists.items[index];
    Float4x4 drag = {0};
    Float4 approach = FLOAT4_ZERO;
    for (uint32_t at = 0; at < list->count; at += 4) {
        NeighborPairs pairs =
            pairs_of(neighbors->places.items, list->items + at, neighbors->places.items[index]);
        const Float4x4 *to = &pairs.offsets;
        Float4x4 relative = float4_gather(neighbors->velocities.items, list->items + at);
        relative.x -= drop->velocity.x;
        relative.y -= drop->velocity.y;
        relative.z -= drop->velocity.z;
        Float4 parting = (relative.x * to->x + relative.y * to->y + relative.z * to->z) * pairs.inverses;
        approach = float4_max(approach, (Float4)((Int4)-parting & (pairs.lefts > 0)));
        Float4 kernel = kernel_of(&pairs);
        drag.w += kernel;
        add_along(&drag, &relative, kernel);
    }
    list->gain = vec3_scale(total_of(&drag), BLEND_SHARE / max_float(float4_sum(drag.w), 1));
    list->approach = float4_largest(approach);
    blend_with_walls(&neighbors->state->planes.items[index], drop, list);
}

static void prepare_cells(const void *context, uint32_t first, uint32_t end)
{
    const Neighbors *neighbors = context;
    const LiquidCells *cells = &neighbors->state->cells;
    CellRuns runs = {0};
    for (uint32_t cell = first; cell < end; cell++) {
        cell_runs_move(&runs, cells, cells->keys.items[cell]);
        Vec3 corner = cell_corner(cells->keys.items[cell]);
        for (uint32_t i = cells->starts.items[cell]; i < cells->starts.items[cell + 1]; i++) {
            list_neighbors(neighbors, &runs, corner, i);
            blend(neighbors, i);
            neighbors->next_places.items[i] = neighbors->places.items[i];
        }
    }
}

/* Copies the next places back, with their pressures or, below 0, their exposures. */
static void find_pressures(const void *context, uint32_t first, uint32_t end)
{
    const Neighbors *neighbors = context;
    const Float4 *places = neighbors->next_places.items;
    for (uint32_t i = first; i < end; i++) {
        const NeighborList *list = &neighbors->lists.items[i];
        Float4 densities = FLOAT4_ZERO;
        Float4x4 slope = {0}; /* and in w, the squares of its terms */
        for (uint32_t at = 0; at < list->count; at += 4) {
            NeighborPairs pairs = pairs_of(places, list->items + at, places[i]);
            Float4 steepness = SLOPE_SCALE * pairs.lefts * pairs.lefts;
            densities += kernel_of(&pairs);
            slope.w += steepness * steepness;
            add_along(&slope, &pairs.offsets, steepness * pairs.inverses);
        }
        Vec3 shift = vec3_sub(float4_vec3(places[i]), neighbors->state->drops.items[i].position);
        WallDensity wall = wall_density(&neighbors->state->planes.items[i], shift);
        float density = 64 * KERNEL_SCALE + float4_sum(densities) + wall.density;
        Vec3 own = vec3_add(total_of(&slope), wall.slope);
        float response = (float4_sum(slope.w) + RELAXATION) * density + vec3_dot(own, own);
        float exposure =
            clamp_float((IMMERSED_DENSITY - density) / (IMMERSED_DENSITY - EXPOSED_DENSITY), 0, 1);
        neighbors->places.items[i] =
            float4_of(float4_vec3(places[i]), max_float(density - MOST_DENSITY, 0) / response - exposure);
    }
}

static Vec3 at_most(Vec3 v, float longest)
{
    float square = vec3_dot(v, v);
    return square > longest * longest ? vec3_scale(v, longest / sqrtf(square)) : v;
}

/* One round's share of the velocity that cohesion and adhesion give. */
static Vec3 cling_of(const LiquidState *state, uint32_t index, Vec3 pull, float exposure)
{
    const Drop *drop = &state->drops.items[index];
    const WallPlanes *planes = &state->planes.items[index];
    pull = vec3_scale(pull, COHESION_SCALE);
    for (const WallPlane *plane = planes->items; plane < planes->items + planes->count; plane++) {
        pull = vec3_add_scaled(pull, plane->normal, -ADHESION_SHARE * exposure * nearness_of(plane, drop));
    }
    return vec3_scale(at_most(pull, 2), state->kinds[drop->kind].cohesion / ROUNDS);
}

/* Adds each correction to the drop's shift, which is spare until the rounds are over. */
static void correct_places(const void *context, uint32_t first, uint32_t end)
{
    const Neighbors *neighbors = context;
    for (uint32_t i = first; i < end; i++) {
        NeighborList *list = &neighbors->lists.items[i];
        const WallPlanes *planes = &neighbors->state->planes.items[i];
        Drop *drop = &neighbors->state->drops.items[i];
        Float4 own = neighbors->places.items[i];
        float own_pressure = max_float(own[3], 0);
        Float4x4 sum = {0};
        Float4x4 pull = {0};
        for (uint32_t at = 0; at < list->count; at += 4) {
            NeighborPairs pairs = pairs_of(neighbors->places.items, list->items + at, own);
            Float4 pressure = (own_pressure + float4_max(pairs.offsets.w, FLOAT4_ZERO)) * SLOPE_SCALE *
                              pairs.lefts * pairs.lefts;
            Float4 contact = CONTACT_SHARE * float4_max(CONTACT_DISTANCE - pairs.distances, FLOAT4_ZERO);
            add_along(&sum, &pairs.offsets, -(pressure + contact) * pairs.inverses);
            Float4 exposure = float4_max(-pairs.offsets.w, float4_all(max_float(-own[3], 0)));
            add_along(&pull, &pairs.offsets,
                      exposure * float4_max(pairs.distances - CONTACT_DISTANCE, FLOAT4_ZERO) * pairs.lefts *
                          pairs.inverses);
        }
        Vec3 cling = cling_of(neighbors->state, i, total_of(&pull), max_float(-own[3], 0));
        list->gain = vec3_add(list->gain, cling);
        Vec3 shift = vec3_add(vec3_sub(float4_vec3(own), drop->position), cling);
        Vec3 correction =
            vec3_add_scaled(total_of(&sum), wall_density(planes, shift).slope, -2 * own_pressure);
        correction = at_most(correction, LONGEST_CORRECTION);
        drop->shift = vec3_add(drop->shift, correction);
        shift = wall_planes_limit(planes, vec3_add(shift, correction), drop->clearance);
        neighbors->next_places.items[i] = float4_of(vec3_add(drop->position, shift), 0);
    }
}

static void read_drops(const void *context, uint32_t first, uint32_t end)
{
    const Neighbors *neighbors = context;
    for (uint32_t i = first; i < end; i++) {
        Drop *drop = &neighbors->state->drops.items[i];
        for (int axis = 0; axis < 3; axis++) {
            neighbors->coordinates.items[(size_t)axis * coordinate_stride(neighbors) + i] =
                vec3_at(drop->position, axis);
        }
        Vec3 shift = wall_planes_limit(&neighbors->state->planes.items[i], drop->shift, drop->clearance);
        neighbors->places.items[i] = float4_of(vec3_add(drop->position, shift), 0);
        neighbors->velocities.items[i] = float4_of(drop->velocity, 0);
        drop->shift = vec3(0, 0, 0);
    }
}

/* A correction may stop drops that close in, but not throw apart those that were born too close. */
static void write_drops(const void *context, uint32_t first, uint32_t end)
{
    const Neighbors *neighbors = context;
    for (uint32_t i = first; i < end; i++) {
        const NeighborList *list = &neighbors->lists.items[i];
        Drop *drop = &neighbors->state->drops.items[i];
        float most = list->approach + vec3_length(list->gain);
        drop->velocity = vec3_add(vec3_add(drop->velocity, list->gain), at_most(drop->shift, most));
        drop->shift = vec3_sub(float4_vec3(neighbors->next_places.items[i]), drop->position);
    }
}

bool neighbors_apply(Neighbors *neighbors, const LiquidState *state)
{
    size_t count = state->drops.count;
    neighbors->state = state;
    size_t stride = coordinate_stride(neighbors);
    if (!ARRAY_RESERVE(&neighbors->coordinates, 3 * stride) || !ARRAY_RESERVE(&neighbors->lists, count) ||
        !ARRAY_RESERVE(&neighbors->places, count + 1) || !ARRAY_RESERVE(&neighbors->next_places, count + 1) ||
        !ARRAY_RESERVE(&neighbors->velocities, count + 1)) {
        return false;
    }
    for (size_t axis = 0; axis < 3; axis++) {
        memset(neighbors->coordinates.items + axis * stride + count, 0, (stride - count) * sizeof(float));
    }
    neighbors->places.items[count] = neighbors->next_places.items[count] = (Float4){FAR_AWAY, 0, 0, 0};
    neighbors->velocities.items[count] = FLOAT4_ZERO;
    pool_for_ranges(state->pool, (uint32_t)count, read_drops, neighbors);
    liquid_for_cells(state, state->cells.keys.count, prepare_cells, neighbors);
    for (int round = 0; round < ROUNDS; round++) {
        pool_for_ranges(state->pool, (uint32_t)count, find_pressures, neighbors);
        pool_for_ranges(state->pool, (uint32_t)count, correct_places, neighbors);
    }
    pool_for_ranges(state->pool, (uint32_t)count, write_drops, neighbors);
    return true;
}

void neighbors_free(Neighbors *neighbors)
{
    free(neighbors->coordinates.items);
    free(neighbors->lists.items);
    free(neighbors->places.items);
    free(neighbors->next_places.items);
    free(neighbors->velocities.items);
}
