/* A grid's values bound its medium exactly. A graph can only be probed, so its bounds are taken from the
 * neighbouring probes too, with a margin, and widened until fresh probes stay under them. */
#include "render/volume/majorants.h"

#include <string.h>

#include "base/integer.h"
#include "math/elementary.h"
#include "math/random.h"
#include "render/volume/medium_probe.h"

enum {
    MOST_CELLS_ALONG = 128,
    CELL_PROBES = 8, /* one in each octant */
    MOST_PROBED_CELLS = 16384
};

typedef struct {
    float least;
    float most;
    float mean;
    float emission;      /* the mean */
    float most_emission; /* by the fields' greatest values, or the probes */
    float check;         /* the extinction at one more probe */
    float octants[CELL_PROBES];
} CellMeasure;

typedef struct {
    const RenderFrame *frame;
    const RenderVolume *volume;
    const MajorantGrid *grid;
    CellMeasure *cells;
} CellSurvey;

static size_t cell_count(const MajorantGrid *grid)
{
    return (size_t)grid->size[0] * (size_t)grid->size[1] * (size_t)grid->size[2];
}

static Vec3 corner_of(const MajorantGrid *grid, size_t cell)
{
    size_t row = cell / (size_t)grid->size[0];
    size_t slice = row / (size_t)grid->size[1];
    return vec3((float)(cell % (size_t)grid->size[0]), (float)(row % (size_t)grid->size[1]), (float)slice);
}

static void place_cells(MajorantGrid *grid, const Affine *world_from_space, Vec3 low, Vec3 side, Vec3 counts)
{
    const Affine space_from_cell = {{side.x, 0, 0}, {0, side.y, 0}, {0, 0, side.z}, low};
    grid->world_from_cell = affine_multiply(world_from_space, &space_from_cell);
    grid->cell_from_world = affine_inverse(&grid->world_from_cell);
    grid->cells_per_cubic_metre = fabsf(affine_determinant(&grid->cell_from_world));
    for (int axis = 0; axis < 3; axis++) {
        grid->size[axis] = (int32_t)vec3_at(counts, axis);
    }
}

static Vec3 cells_across(Vec3 size, float side)
{
    return vec3(max_float(ceilf(size.x / side), 1), max_float(ceilf(size.y / side), 1),
                max_float(ceilf(size.z / side), 1));
}

static bool is_too_many(Vec3 counts, int most_cells)
{
    return counts.x * counts.y * counts.z > (float)most_cells || vec3_largest(counts) > MOST_CELLS_ALONG;
}

static void lay_out(MajorantGrid *grid, const RenderVolume *volume, Bounds box, int most_cells)
{
    const Affine *object = &volume->world_from_object;
    if (volume->field_count > 0) {
        Vec3 size = bounds_size(box);
        float side = 4;
        while (is_too_many(cells_across(size, side), most_cells)) {
            side += side < 8 ? 2 : 4;
        }
        Affine world_from_voxel = affine_inverse(&volume->fields[0].voxel_from_world);
        place_cells(grid, &world_from_voxel, box.low, vec3(side, side, side), cells_across(size, side));
        return;
    }
    Vec3 size = vec3_max(bounds_size(box), vec3(1e-9f, 1e-9f, 1e-9f));
    Vec3 metres =
        vec3_mul(size, vec3(vec3_length(object->x), vec3_length(object->y), vec3_length(object->z)));
    float side = vec3_largest(metres) / MOST_CELLS_ALONG;
    while (is_too_many(cells_across(metres, side), min_int(most_cells, MOST_PROBED_CELLS))) {
        side *= 1.1f;
    }
    Vec3 counts = cells_across(metres, side);
    place_cells(grid, object, box.low, vec3(size.x / counts.x, size.y / counts.y, size.z / counts.z), counts);
}

typedef struct {
    float least;
    float most;
    double total;
    size_t count;
} ValueRange;

static void scan_brick(ValueRange *range, const float *values, const int32_t low[3], const int32_t high[3])
{
    float least = range->least;
    float most = range->most;
    float total = 0;
    for (int32_t z = low[2]; z <= high[2]; z++) {
        for (int32_t y = low[1]; y <= high[1]; y++) {
            const float *row = values + (ptrdiff_t)BRICK_OFFSET(0, y, z);
            for (int32_t x = low[0]; x <= high[0]; x++) {
                least = min_float(least, row[x]);
                most = max_float(most, row[x]);
                total += row[x];
            }
        }
    }
    *range = (ValueRange){least, most, range->total + total, range->count};
}

/* Of the values that a lookup between `low` and `high` can read. */
static ValueRange scan_box(const VoxelGrid *grid, int32_t number, const int32_t low[3], const int32_t high[3])
{
    ValueRange range = {INFINITY, -INFINITY, 0, 0};
    for (int32_t z = low[2] >> BRICK_SHIFT; z <= (high[2] - 1) >> BRICK_SHIFT; z++) {
        for (int32_t y = low[1] >> BRICK_SHIFT; y <= (high[1] - 1) >> BRICK_SHIFT; y++) {
            for (int32_t x = low[0] >> BRICK_SHIFT; x <= (high[0] - 1) >> BRICK_SHIFT; x++) {
                const int32_t origin[3] = {x * BRICK_CELLS, y * BRICK_CELLS, z * BRICK_CELLS};
                int32_t from[3];
                int32_t to[3];
                size_t count = 1;
                for (int axis = 0; axis < 3; axis++) {
                    from[axis] = max_int(low[axis] - origin[axis], 0);
                    to[axis] = min_int(high[axis] - origin[axis], BRICK_CELLS);
                    count *= (size_t)(to[axis] - from[axis]) + 1;
                }
                int32_t start = grid->starts[voxel_grid_brick(grid, x, y, z)];
                range.count += count;
                if (start == 0) {
                    range.least = min_float(range.least, 0);
                    range.most = max_float(range.most, 0);
                } else {
                    scan_brick(&range, grid->values + start + (ptrdiff_t)number * BRICK_VALUES, from, to);
                }
            }
        }
    }
    return range;
}

/* What a field can be in a cell, in this order. */
enum {
    FIELD_LEAST,
    FIELD_MEAN,
    FIELD_MOST,
    FIELD_MEASURES
};

static void measure_field(const VolumeField *field, const Affine *voxel_from_cell, Vec3 corner,
                          Vec4 *measures[FIELD_MEASURES])
{
    const float ROUNDING = 1e-2f;
    const VoxelGrid *grid = field->grid;
    Bounds box = affine_bounds(voxel_from_cell, (Bounds){corner, vec3_add(corner, vec3(1, 1, 1))});
    int32_t low[3];
    int32_t high[3];
    bool is_inside = true;
    bool is_outside = false;
    for (int axis = 0; axis < 3; axis++) {
        float extent = vec3_at(voxel_grid_extent(grid), axis);
        low[axis] = (int32_t)clamp_float(floorf(vec3_at(box.low, axis) + ROUNDING), 0, extent);
        high[axis] = (int32_t)clamp_float(ceilf(vec3_at(box.high, axis) - ROUNDING), 0, extent);
        is_inside &= vec3_at(box.low, axis) > -ROUNDING && vec3_at(box.high, axis) < extent + ROUNDING;
        is_outside |= low[axis] >= high[axis];
    }
    float values[FIELD_MEASURES][3] = {0};
    for (int32_t number = 0; number < grid->width && !is_outside; number++) {
        ValueRange range = scan_box(grid, number, low, high);
        values[FIELD_LEAST][number] = is_inside ? range.least : min_float(range.least, 0);
        values[FIELD_MEAN][number] = (float)(range.total / (double)range.count);
        values[FIELD_MOST][number] = range.most;
    }
    for (int i = 0; i < FIELD_MEASURES; i++) {
        const float *value = values[i];
        *measures[i] = grid->width == 1 ? (Vec4){value[0], value[0], value[0], 0}
                                        : (Vec4){value[0], value[1], value[2], 0};
    }
}

static Vec4 point_in_world(const MajorantGrid *grid, Vec3 place)
{
    Vec3 point = affine_point(&grid->world_from_cell, place);
    return (Vec4){point.x, point.y, point.z, 0};
}

static void measure_by_fields(const CellSurvey *survey, size_t first)
{
    const RenderVolume *volume = survey->volume;
    const int count = survey->grid->size[0];
    Vec4 points[MOST_CELLS_ALONG] = {0};
    Vec4 fields[FIELD_MEASURES][MOST_CELLS_ALONG][VOLUME_MOST_FIELDS];
    memset(fields, 0, sizeof fields);
    for (int32_t k = 0; k < volume->field_count; k++) {
        Affine voxel_from_cell =
            affine_multiply(&volume->fields[k].voxel_from_world, &survey->grid->world_from_cell);
        for (int i = 0; i < count; i++) {
            Vec3 corner = corner_of(survey->grid, first + (size_t)i);
            points[i] = point_in_world(survey->grid, vec3_add(corner, vec3(0.5f, 0.5f, 0.5f)));
            measure_field(&volume->fields[k], &voxel_from_cell, corner,
                          (Vec4 *[]){&fields[0][i][k], &fields[1][i][k], &fields[2][i][k]});
        }
    }
    MediumProbe probes[FIELD_MEASURES][MOST_CELLS_ALONG];
    for (int i = 0; i < FIELD_MEASURES; i++) {
        PICK_KERNEL(medium_probe, survey->frame->isa)
        (survey->frame, volume, points, fields[i][0], probes[i], count);
    }
    for (int i = 0; i < count; i++) {
        CellMeasure *cell = &survey->cells[first + (size_t)i];
        const MediumProbe *mean = &probes[FIELD_MEAN][i];
        *cell = (CellMeasure){.least = INFINITY,
                              .mean = (mean->least_extinction + mean->most_extinction) / 2,
                              .emission = mean->emission};
        for (int k = 0; k < FIELD_MEASURES; k++) {
            cell->least = min_float(cell->least, probes[k][i].least_extinction);
            cell->most = max_float(cell->most, probes[k][i].most_extinction);
            cell->most_emission = max_float(cell->most_emission, probes[k][i].emission);
        }
    }
}

static Vec3 probe_place(size_t cell, int probe)
{
    uint64_t bits = random_key(cell, (uint64_t)probe);
    Vec3 place =
        vec3_scale(vec3((float)(bits & 0xffff), (float)(bits >> 16 & 0xffff), (float)(bits >> 48)), 0x1p-16f);
    Vec3 octant = vec3((float)(probe & 1), (float)(probe >> 1 & 1), (float)(probe >> 2));
    return probe == CELL_PROBES ? place : vec3_scale(vec3_add(octant, place), 0.5f);
}

static void measure_by_probes(const CellSurvey *survey, size_t first)
{
    enum {
        PROBES = CELL_PROBES + 1
    };
    const int count = survey->grid->size[0];
    Vec4 points[MOST_CELLS_ALONG * PROBES] = {0};
    MediumProbe probes[MOST_CELLS_ALONG * PROBES];
    for (int i = 0; i < count * PROBES; i++) {
        size_t cell = first + (size_t)(i / PROBES);
        points[i] = point_in_world(survey->grid,
                                   vec3_add(corner_of(survey->grid, cell), probe_place(cell, i % PROBES)));
    }
    PICK_KERNEL(medium_probe, survey->frame->isa)
    (survey->frame, survey->volume, points, NULL, probes, count * PROBES);
    for (int i = 0; i < count; i++) {
        CellMeasure *cell = &survey->cells[first + (size_t)i];
        const MediumProbe *own = &probes[(ptrdiff_t)i * PROBES];
        cell->least = survey->volume->field_count > 0 ? cell->least : INFINITY;
        cell->mean = cell->emission = 0;
        cell->check = own[CELL_PROBES].most_extinction;
        for (int k = 0; k < CELL_PROBES; k++) {
            cell->octants[k] = own[k].most_extinction;
            cell->least = min_float(cell->least, own[k].least_extinction);
            cell->mean += (own[k].least_extinction + own[k].most_extinction) / (2 * CELL_PROBES);
            cell->emission += own[k].emission / CELL_PROBES;
            cell->most_emission = max_float(cell->most_emission, own[k].emission);
        }
    }
}

static bool needs_probes(const RenderVolume *volume)
{
    return volume->material->reads_position;
}

static void measure_row(void *context, size_t row, int worker)
{
    (void)worker;
    const CellSurvey *survey = context;
    size_t first = row * (size_t)survey->grid->size[0];
    if (survey->volume->field_count > 0) {
        measure_by_fields(survey, first);
    }
    if (needs_probes(survey->volume)) {
        measure_by_probes(survey, first);
    }
}

/* Each cell takes the greatest of its own octants and those that touch it. */
static void bound_by_octants(const CellSurvey *survey)
{
    const float MARGIN = 1.15f;
    const int32_t *size = survey->grid->size;
    for (size_t index = 0; index < cell_count(survey->grid); index++) {
        Vec3 corner = corner_of(survey->grid, index);
        for (int octant = 0; octant < CELL_PROBES; octant++) {
            float bound = MARGIN * survey->cells[index].octants[octant];
            for (int step = 0; step < CELL_PROBES && bound > 0; step++) {
                int32_t at[3];
                for (int axis = 0; axis < 3; axis++) {
                    int32_t move = (step >> axis & 1) * (2 * (octant >> axis & 1) - 1);
                    at[axis] = clamp_int((int32_t)vec3_at(corner, axis) + move, 0, size[axis] - 1);
                }
                CellMeasure *near = &survey->cells[(at[2] * size[1] + at[1]) * size[0] + at[0]];
                near->most = max_float(near->most, bound);
            }
        }
    }
}

/* Each value becomes the greatest of those in the 27 cells round it. */
static void widen(const CellSurvey *survey, size_t offset)
{
    size_t stride = 1;
    for (int axis = 0; axis < 3; stride *= (size_t)survey->grid->size[axis++]) {
        size_t length = (size_t)survey->grid->size[axis];
        for (size_t line = 0; line < cell_count(survey->grid) / length; line++) {
            CellMeasure *cells = survey->cells + line / stride * stride * length + line % stride;
            float before = 0;
            for (size_t i = 0; i < length; i++) {
                float *value = (float *)((char *)&cells[i * stride] + offset);
                float after = i + 1 < length ? *(float *)((char *)&cells[(i + 1) * stride] + offset) : 0;
                float own = *value;
                *value = max_float(max_float(before, own), after);
                before = own;
            }
        }
    }
}

static bool checks_hold(const CellSurvey *survey)
{
    const double MOST_EXCESS = 1e-3;
    double total = 0;
    double excess = 0;
    for (const CellMeasure *cell = survey->cells; cell < survey->cells + cell_count(survey->grid); cell++) {
        total += cell->check;
        excess += max_float(cell->check - cell->most, 0);
    }
    return excess <= MOST_EXCESS * total;
}

static void bound_by_probes(const CellSurvey *survey)
{
    const int MOST_WIDENINGS = 8;
    bound_by_octants(survey);
    bool holds = checks_hold(survey);
    for (size_t i = 0; i < cell_count(survey->grid); i++) {
        survey->cells[i].least *= 0.9f;
    }
    for (int round = 0; round < MOST_WIDENINGS && !holds; round++) {
        widen(survey, offsetof(CellMeasure, most));
        holds = checks_hold(survey);
    }
    if (survey->volume->material->may_emit) {
        widen(survey, offsetof(CellMeasure, most_emission));
    }
}

static MajorantCell pack_cell(float control, float rate)
{
    uint32_t words[2];
    memcpy(words, (const float[]){control, rate}, sizeof words);
    return (words[0] & 0xffff0000u) | (words[1] + 0xffffu) >> 16;
}

/* Emission is found at collisions, so a cell that glows needs some whatever its extinction. One that probes
 * found empty keeps a few, for what they missed. */
static void write_cells(MajorantGrid *grid, const CellSurvey *survey)
{
    const float BRIGHTEST_CELL_COLLISIONS = 0.75f;
    const float LEAST_COLLISIONS = 0.1f; /* across the whole volume */
    const Affine *cell = &grid->world_from_cell;
    float side = (vec3_length(cell->x) + vec3_length(cell->y) + vec3_length(cell->z)) / 3;
    bool has_floor = needs_probes(survey->volume) && survey->volume->node != NONE;
    float floor = has_floor
                      ? LEAST_COLLISIONS * 3 / (side * (float)(grid->size[0] + grid->size[1] + grid->size[2]))
                      : 0;
    float brightest = 1e-30f;
    for (size_t i = 0; i < cell_count(grid); i++) {
        brightest = max_float(brightest, survey->cells[i].most_emission);
    }
    for (size_t i = 0; i < cell_count(grid); i++) {
        const CellMeasure *measure = &survey->cells[i];
        float glow = BRIGHTEST_CELL_COLLISIONS / side * sqrtf(sqrtf(measure->most_emission / brightest));
        grid->paths[i] = pack_cell(0, max_float(max_float(measure->most, glow), floor));
        float residual = max_float(measure->most - measure->mean, measure->mean - measure->least);
        grid->shadows[i] = pack_cell(measure->mean, max_float(residual + measure->mean / 128, floor));
    }
}

/* Few collisions would speckle thin smoke, so camera rays get some in crossing the cells that are not empty.
 */
static float seen_gain_of(const MajorantGrid *grid, const CellSurvey *survey)
{
    const float COLLISIONS = 10;
    const float LEAST_GAIN = 1.5f;
    const float MOST_GAIN = 12;
    double total = 0;
    double count = 0;
    for (size_t i = 0; i < cell_count(grid); i++) {
        const MajorantCell rate_bits = grid->paths[i] << 16;
        float rate;
        memcpy(&rate, &rate_bits, sizeof rate);
        bool is_filled = survey->cells[i].most + survey->cells[i].most_emission > 0;
        total += is_filled ? rate : 0;
        count += is_filled;
    }
    double depth = total / fmax(count, 1) * portable_pow(count / grid->cells_per_cubic_metre, 1.0 / 3);
    return depth > 0 ? clamp_float((float)(COLLISIONS / depth), LEAST_GAIN, MOST_GAIN) : 1;
}

static bool find_light(MajorantGrid *grid, const CellSurvey *survey, Arena *arena)
{
    const float MOST_SHARE = 0.05f; /* of a cell's brightest point, which stands for what its mean missed */
    size_t count = cell_count(grid);
    double total = 0;
    Bounds glowing = bounds_empty();
    for (size_t i = 0; i < count; i++) {
        CellMeasure *cell = &survey->cells[i];
        cell->emission += MOST_SHARE * cell->most_emission;
        total += cell->emission;
    }
    if (!(total * survey->volume->material->values->lighting > 1e-20)) {
        return true;
    }
    grid->emission_shares = ARENA_NEW(arena, float, count + 1);
    double below = 0;
    for (size_t i = 0; grid->emission_shares && i < count; i++) {
        below += survey->cells[i].emission;
        grid->emission_shares[i + 1] = (float)(below / total);
        if (survey->cells[i].emission * (double)count >= total / 2) {
            Vec3 corner = corner_of(grid, i);
            glowing = bounds_join(glowing, (Bounds){corner, vec3_add(corner, vec3(1, 1, 1))});
        }
    }
    glowing = affine_bounds(&grid->world_from_cell, glowing);
    grid->light_center = bounds_center(glowing);
    grid->light_radius = vec3_length(bounds_size(glowing)) / 4;
    grid->intensity =
        (float)(total / grid->cells_per_cubic_metre) * survey->volume->material->values->lighting;
    return grid->emission_shares != NULL;
}

bool majorants_build(RenderVolume *volume, const RenderFrame *frame, Bounds box, int most_cells, Arena *arena,
                     Pool *pool)
{
    MajorantGrid *grid = &volume->majorants;
    lay_out(grid, volume, box,
            needs_probes(volume) ? min_int(most_cells, 2 * MOST_PROBED_CELLS) : most_cells);
    CellSurvey survey = {frame, volume, grid, NEW(CellMeasure, cell_count(grid))};
    grid->paths = ARENA_NEW(arena, MajorantCell, cell_count(grid));
    grid->shadows = ARENA_NEW(arena, MajorantCell, cell_count(grid));
    bool ok = survey.cells && grid->paths && grid->shadows;
    if (ok) {
        pool_for(pool, (size_t)grid->size[1] * (size_t)grid->size[2], measure_row, &survey);
        if (needs_probes(volume)) {
            bound_by_probes(&survey);
        }
        write_cells(grid, &survey);
        grid->seen_gain = seen_gain_of(grid, &survey);
        ok = !volume->material->may_emit || !(volume->seen_by & RAY_BOUNCE) ||
             find_light(grid, &survey, arena);
    }
    free(survey.cells);
    return ok;
}
