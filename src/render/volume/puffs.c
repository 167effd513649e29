/* Each brick of the grid sums the puffs that reach it, in the order of their ids. */
#include "render/volume/puffs.h"

#include "base/integer.h"
#include "math/random.h"
#include "render/volume/billows.h"

const char *const PUFF_FIELD_NAMES[FIELD_ROLES] = {"density", "color", "temperature", "emission"};

/* The grid gets coarser until it is within these. */
#define MOST_VISITS 3e7 /* of a voxel by a puff */
#define MOST_BRICKS 4e6 /* in its box, used or not */

/* No puff is smaller, in voxels; one that would be is spread thinner. */
#define LEAST_RADIUS 1.5f

/* Where each role's numbers are among a brick's. */
static const int FIRST_NUMBERS[FIELD_ROLES + 1] = {0, 1, 4, 5, 8};

/* An ellipsoid, in metres and then in voxels. */
typedef struct {
    Vec3 center;
    float radius;
    Vec3 axis;
    float length; /* its radius along the axis */
    float amount;
    Vec3 color;
    Vec3 emission;
    float temperature;
    Vec3 noise_offset;
} Puff;

typedef struct {
    const Volume *values;
    const Billows *billows; /* NULL for no detail */
    size_t count;
    Puff *puffs;
    int numbers; /* for each voxel: the first so many of all roles' */
    VoxelGrid grid;

    size_t used_count;
    uint32_t *used; /* the bricks that some puff reaches */
    uint32_t *ends; /* for each brick: where its puffs end in `members` */
    uint32_t *members;
} PuffGrid;

static Vec3 center_of(Vec4 sphere)
{
    return vec3(sphere.x, sphere.y, sphere.z);
}

/* Motion blur draws a puff out and thins it. */
static Puff puff_of(const PuffSource *source, const Volume *values, size_t index)
{
    const PointCloud *cloud = source->cloud;
    const Snapshot *snapshot = source->snapshot;
    const Vec4 *steps = cloud->spheres + index;
    Vec4 sphere = steps[(size_t)(snapshot->motion_step_count / 2) * cloud->count];
    Vec3 blur = vec3_sub(center_of(steps[(size_t)(snapshot->motion_step_count - 1) * cloud->count]),
                         center_of(steps[0]));
    Vec3 drawn = vec3_scale(cloud->velocities[index], values->stretch);
    Vec4 tint = cloud->tints ? cloud->tints[index] : (Vec4){1, 1, 1, 1};
    uint64_t key = random_key(0, cloud->ids[index]);
    float still = sphere.w + vec3_length(drawn) / 2;
    Puff puff = {.center = center_of(sphere),
                 .radius = sphere.w,
                 .axis = vec3_normalize(vec3_add(blur, drawn)),
                 .length = sqrtf(still * still + 0.75f * vec3_dot(blur, blur)),
                 .color = center_of(tint),
                 .emission = vec3_scale(center_of(tint), cloud->glows ? cloud->glows[index] : 1),
                 .temperature = cloud->temperatures ? cloud->temperatures[index] : 1,
                 .noise_offset = vec3_scale(
                     vec3(random_unit(key, 0), random_unit(key, 1), random_unit(key, 2)), BILLOW_PERIOD)};
    puff.amount = sphere.w > 0 ? tint.w * still / puff.length : 0;
    return puff;
}

static Bounds bounds_of(const Puff *puff)
{
    float more = puff->length * puff->length - puff->radius * puff->radius;
    Vec3 squares = vec3_add_scaled(vec3_scale(vec3(1, 1, 1), puff->radius * puff->radius),
                                   vec3_mul(puff->axis, puff->axis), more);
    Vec3 half = vec3(sqrtf(squares.x), sqrtf(squares.y), sqrtf(squares.z));
    return (Bounds){vec3_sub(puff->center, half), vec3_add(puff->center, half)};
}

static bool fits(const PuffGrid *merge, Bounds all, float voxel)
{
    Vec3 bricks = vec3_add(vec3_scale(bounds_size(all), 1 / (BRICK_CELLS * voxel)), vec3(3, 3, 3));
    double visits = 0;
    for (size_t i = 0; i < merge->count; i++) {
        Vec3 size = vec3_scale(bounds_size(bounds_of(&merge->puffs[i])), 1 / voxel);
        visits += (double)size.x * size.y * size.z;
    }
    return visits <= MOST_VISITS && (double)bricks.x * bricks.y * bricks.z <= MOST_BRICKS;
}

/* Sizes and origins come in steps, so that the grid holds still from frame to frame. */
static void lay_out(PuffGrid *merge)
{
    Bounds all = bounds_empty();
    double roots = 0;
    for (size_t i = 0; i < merge->count; i++) {
        all = bounds_join(all, bounds_of(&merge->puffs[i]));
        roots += sqrtf(merge->puffs[i].radius);
    }
    float usual_radius = (float)(roots * roots / ((double)merge->count * (double)merge->count));
    float finest = usual_radius / (merge->billows ? 16.0f : 10.0f);
    float voxel = 0x1p-14f;
    while (voxel < finest || !fits(merge, all, voxel)) {
        voxel *= 1.125f;
    }
    float low[3];
    for (int axis = 0; axis < 3; axis++) {
        float margin = (LEAST_RADIUS + 1) * voxel;
        low[axis] = floorf((vec3_at(all.low, axis) - margin) / (BRICK_CELLS * voxel)) * BRICK_CELLS * voxel;
        merge->grid.size[axis] =
            1 + (int32_t)((vec3_at(all.high, axis) + margin - low[axis]) / (BRICK_CELLS * voxel));
    }
    Vec3 origin = vec3(low[0], low[1], low[2]);
    merge->grid.object_from_voxel = (Affine){{voxel, 0, 0}, {0, voxel, 0}, {0, 0, voxel}, origin};
    for (Puff *puff = merge->puffs; puff < merge->puffs + merge->count; puff++) {
        float radius = max_float(puff->radius / voxel, LEAST_RADIUS);
        float length = max_float(puff->length / voxel, LEAST_RADIUS);
        float thinning = puff->radius / voxel / radius;
        puff->amount *= thinning * thinning * (puff->length / voxel / length);
        puff->center = vec3_scale(vec3_sub(puff->center, origin), 1 / voxel);
        puff->radius = radius;
        puff->length = length;
    }
}

/* Counts the puff in each brick that it reaches, or once `members` is there, lists it. */
static void enrol(PuffGrid *merge, uint32_t index)
{
    const VoxelGrid *grid = &merge->grid;
    const Puff *puff = &merge->puffs[index];
    Bounds bounds = bounds_of(puff);
    int32_t low[3];
    int32_t high[3];
    for (int axis = 0; axis < 3; axis++) {
        low[axis] = clamp_int((int32_t)vec3_at(bounds.low, axis) >> BRICK_SHIFT, 0, grid->size[axis] - 1);
        high[axis] = clamp_int((int32_t)vec3_at(bounds.high, axis) >> BRICK_SHIFT, 0, grid->size[axis] - 1);
    }
    for (int32_t z = low[2]; z <= high[2]; z++) {
        for (int32_t y = low[1]; y <= high[1]; y++) {
            for (int32_t x = low[0]; x <= high[0]; x++) {
                Vec3 corner = vec3_scale(vec3((float)x, (float)y, (float)z), BRICK_CELLS);
                Vec3 far_corner = vec3_add(corner, vec3(BRICK_CELLS, BRICK_CELLS, BRICK_CELLS));
                if (vec3_distance(vec3_min(vec3_max(puff->center, corner), far_corner), puff->center) >=
                    puff->length) {
                    continue;
                }
                uint32_t place = merge->ends[voxel_grid_brick(grid, x, y, z)]++;
                if (merge->members) {
                    merge->members[place] = index;
                }
            }
        }
    }
}

static bool sort_into_bricks(PuffGrid *merge, Arena *arena)
{
    VoxelGrid *grid = &merge->grid;
    size_t bricks = voxel_grid_brick_count(grid);
    grid->starts = ARENA_NEW(arena, int32_t, bricks);
    merge->ends = NEW(uint32_t, bricks);
    merge->used = NEW(uint32_t, bricks);
    if (!grid->starts || !merge->ends || !merge->used) {
        return false;
    }
    for (uint32_t i = 0; i < merge->count; i++) {
        enrol(merge, i);
    }
    size_t total = 0;
    size_t brick_values = (size_t)merge->numbers * BRICK_VALUES;
    for (uint32_t i = 0; i < bricks; i++) {
        uint32_t count = merge->ends[i];
        merge->ends[i] = (uint32_t)total;
        total += count;
        if (count > 0) {
            merge->used[merge->used_count++] = i;
            grid->starts[i] = (int32_t)(merge->used_count * brick_values);
        }
    }
    if (total > UINT32_MAX || (merge->used_count + 1) * brick_values > INT32_MAX) {
        return false;
    }
    merge->members = NEW(uint32_t, total);
    grid->values = ARENA_NEW(arena, float, (merge->used_count + 1) * brick_values);
    for (uint32_t i = 0; merge->members && i < merge->count; i++) {
        enrol(merge, i);
    }
    return merge->members && grid->values;
}

/* At a point of the ball of radius 1. Noise eats into it, and hardens its edge. It moves and grows with the
 * puff. */
static float profile(const PuffGrid *merge, const Puff *puff, Vec3 point, float squared)
{
    const float NOISE_CENTER = 2048; /* keeps its coordinates positive */
    if (!merge->billows) {
        return (1 - squared) * (1 - squared);
    }
    float detail = merge->values->detail;
    Vec3 place = vec3_add_scaled(puff->noise_offset, point,
                                 BILLOW_LUMP / max_float(merge->values->detail_size, 0.01f));
    float gap = billows_at(merge->billows, vec3_add(place, vec3(NOISE_CENTER, NOISE_CENTER, NOISE_CENTER)));
    float left = max_float(1 - squared - detail * max_float(2.2f * gap - 0.5f, 0), 0);
    float firm = min_float(left * (1 + 2 * detail), 1);
    return firm * firm;
}

static void add_to_voxel(const PuffGrid *merge, const Puff *puff, float *voxel, float weight)
{
    const float numbers[] = {1,
                             puff->color.x,
                             puff->color.y,
                             puff->color.z,
                             puff->temperature,
                             puff->emission.x,
                             puff->emission.y,
                             puff->emission.z};
    for (ptrdiff_t i = 0; i < merge->numbers; i++) {
        voxel[i * BRICK_VALUES] += weight * numbers[i];
    }
}

static void add_puff(const PuffGrid *merge, const Puff *puff, Vec3 corner, float *values)
{
    Bounds bounds = bounds_of(puff);
    int low[3];
    int high[3];
    for (int axis = 0; axis < 3; axis++) {
        low[axis] = max_int((int)ceilf(vec3_at(bounds.low, axis) - vec3_at(corner, axis)), 0);
        high[axis] = min_int((int)floorf(vec3_at(bounds.high, axis) - vec3_at(corner, axis)), BRICK_CELLS);
    }
    float squeeze = 1 / puff->length - 1 / puff->radius;
    Vec3 along_x = vec3_add_scaled(vec3(1 / puff->radius, 0, 0), puff->axis, squeeze * puff->axis.x);
    for (int z = low[2]; z <= high[2]; z++) {
        for (int y = low[1]; y <= high[1]; y++) {
            Vec3 way = vec3_sub(vec3_add(corner, vec3(0, (float)y, (float)z)), puff->center);
            Vec3 start = vec3_add_scaled(vec3_scale(way, 1 / puff->radius), puff->axis,
                                         squeeze * vec3_dot(way, puff->axis));
            for (int x = low[0]; x <= high[0]; x++) {
                Vec3 point = vec3_add_scaled(start, along_x, (float)x);
                float squared = vec3_dot(point, point);
                float weight = squared < 1 ? profile(merge, puff, point, squared) : 0;
                if (weight > 0) {
                    add_to_voxel(merge, puff, &values[BRICK_OFFSET(x, y, z)], weight * puff->amount);
                }
            }
        }
    }
}

/* Colour and temperature are means, and where the gas is thin it is cooler. */
static void finish_voxel(const PuffGrid *merge, float *voxel)
{
    const float COOL_DENSITY = 0.25f;
    float density = voxel[0];
    for (ptrdiff_t i = 1; density > 0 && i < min_int(merge->numbers, FIRST_NUMBERS[FIELD_EMISSION]); i++) {
        voxel[i * BRICK_VALUES] /= density;
    }
    if (merge->numbers > FIRST_NUMBERS[FIELD_TEMPERATURE]) {
        voxel[(ptrdiff_t)FIRST_NUMBERS[FIELD_TEMPERATURE] * BRICK_VALUES] *=
            sqrtf(sqrtf(density / (density + COOL_DENSITY)));
    }
}

static void fill_brick(void *context, size_t index, int worker)
{
    (void)worker;
    const PuffGrid *merge = context;
    const VoxelGrid *grid = &merge->grid;
    uint32_t brick = merge->used[index];
    uint32_t row = brick / (uint32_t)grid->size[0];
    uint32_t slice = row / (uint32_t)grid->size[1];
    Vec3 corner =
        vec3((float)(brick % (uint32_t)grid->size[0]), (float)(row % (uint32_t)grid->size[1]), (float)slice);
    float *values = grid->values + grid->starts[brick];
    for (uint32_t i = brick > 0 ? merge->ends[brick - 1] : 0; i < merge->ends[brick]; i++) {
        add_puff(merge, &merge->puffs[merge->members[i]], vec3_scale(corner, BRICK_CELLS), values);
    }
    for (int i = 0; merge->numbers > 1 && i < BRICK_VALUES; i++) {
        finish_voxel(merge, &values[i]);
    }
}

static bool is_needed(const VolumeMaterial *material, const PointCloud *cloud, FieldRole role)
{
    const ShaderOperand *emission = &material->whole.roots[ROOT_VOLUME_EMISSION];
    bool has_emission = material->has_closures || emission->is_linked || vec3_largest(emission->constant) > 0;
    return role == FIELD_DENSITY       ? true
           : role == FIELD_COLOR       ? cloud->tints != NULL
           : role == FIELD_TEMPERATURE ? material->may_emit || material->reads_position
                                       : material->may_emit && has_emission && (cloud->tints || cloud->glows);
}

static bool add_fields(RenderVolume *volume, const PuffGrid *merge, const PuffSource *source)
{
    for (FieldRole role = 0; role < FIELD_ROLES; role++) {
        if (!is_needed(volume->material, source->cloud, role)) {
            continue;
        }
        VoxelGrid *grid = arena_copy(source->arena, &merge->grid, 1, sizeof *grid);
        if (!grid) {
            return false;
        }
        grid->width = FIRST_NUMBERS[role + 1] - FIRST_NUMBERS[role];
        grid->values += (ptrdiff_t)FIRST_NUMBERS[role] * BRICK_VALUES;
        volume->fields[volume->field_count++] = (VolumeField){attribute_key(PUFF_FIELD_NAMES[role]), grid,
                                                              affine_inverse(&grid->object_from_voxel)};
    }
    return true;
}

static bool merge_puffs(RenderVolume *volume, PuffGrid *merge, const PuffSource *source)
{
    for (FieldRole role = 0; role < FIELD_ROLES; role++) {
        merge->numbers =
            is_needed(volume->material, source->cloud, role) ? FIRST_NUMBERS[role + 1] : merge->numbers;
    }
    if (merge->values->detail > 0) {
        merge->billows = billows_get(source->kept, source->pool);
        if (!merge->billows) {
            return false;
        }
    }
    lay_out(merge);
    if (!sort_into_bricks(merge, source->arena)) {
        return false;
    }
    pool_for(source->pool, merge->used_count, fill_brick, merge);
    return add_fields(volume, merge, source);
}

bool puffs_make_fields(RenderVolume *volume, const PuffSource *source)
{
    const float FARTHEST = 1e9f;
    PuffGrid merge = {.values = volume->material->values, .puffs = NEW(Puff, source->cloud->count)};
    for (size_t i = 0; merge.puffs && i < source->cloud->count; i++) {
        const Puff *puff = &merge.puffs[merge.count];
        merge.puffs[merge.count] = puff_of(source, merge.values, i);
        merge.count += puff->amount > 0 && vec3_length(puff->center) + puff->length < FARTHEST;
    }
    bool ok = merge.puffs && (merge.count == 0 || merge_puffs(volume, &merge, source));
    free(merge.puffs);
    free(merge.used);
    free(merge.ends);
    free(merge.members);
    return ok;
}
