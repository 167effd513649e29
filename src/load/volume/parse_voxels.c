/* Parses a voxel file, and spreads its leaves over bricks. */
#include <string.h>

#include "base/integer.h"
#include "base/text.h"
#include "load/volume/grid_set.h"

_Static_assert((int)LEAF_SIDE == (int)BRICK_CELLS, "a leaf is the first corners of a brick's cells");

typedef struct {
    const char *path;
    VoxelHeader header;
    const uint8_t *leaves;
    int32_t low[3]; /* the first brick, in leaves */
    tw_error *error;
} VoxelReader;

static size_t leaf_bytes(const VoxelHeader *header)
{
    return 3 * sizeof(int32_t) + (size_t)header->width * LEAF_VOXELS * sizeof(float);
}

static const int32_t *leaf_origin(const VoxelReader *reader, size_t leaf)
{
    return (const int32_t *)(const void *)(reader->leaves + leaf * leaf_bytes(&reader->header));
}

/* Values fade to 0 within a voxel of a leaf, so the bricks begin one before the first. */
static bool measure(VoxelReader *reader, VoxelGrid *grid)
{
    int64_t bricks = 1;
    for (int axis = 0; axis < 3; axis++) {
        int32_t low = INT32_MAX;
        int32_t high = INT32_MIN;
        for (size_t leaf = 0; leaf < reader->header.leaf_count; leaf++) {
            int32_t origin = leaf_origin(reader, leaf)[axis];
            if (origin % LEAF_SIDE != 0) {
                return fail_in(reader->error, reader->path,
                               "it is damaged: a leaf of its grid \"%s\" lies askew", reader->header.name);
            }
            low = min_int(low, origin / LEAF_SIDE);
            high = max_int(high, origin / LEAF_SIDE);
        }
        if (high - low >= GRID_MOST_SPAN / LEAF_SIDE) {
            return fail_in(reader->error, reader->path,
                           "its grid \"%s\" spans %lld voxels, which is past the limit of %d",
                           reader->header.name, ((long long)high - low + 1) * LEAF_SIDE, GRID_MOST_SPAN);
        }
        reader->low[axis] = low - 1;
        grid->size[axis] = high - low + 2;
        bricks *= grid->size[axis];
    }
    return bricks <= GRID_MOST_BOX_BRICKS ||
           fail_in(reader->error, reader->path,
                   "the box of its grid \"%s\" holds %lld voxels, which is past the limit of %lld",
                   reader->header.name, (long long)bricks * LEAF_VOXELS,
                   (long long)GRID_MOST_BOX_BRICKS * LEAF_VOXELS);
}

/* A leaf's first voxels along each axis are also the last of the brick before. `behind` has a bit for each
 * such axis. */
static int32_t *start_of(const VoxelReader *reader, const VoxelGrid *grid, size_t leaf, int behind)
{
    int32_t at[3];
    for (int axis = 0; axis < 3; axis++) {
        at[axis] = leaf_origin(reader, leaf)[axis] / LEAF_SIDE - reader->low[axis] - (behind >> axis & 1);
    }
    return &grid->starts[voxel_grid_brick(grid, at[0], at[1], at[2])];
}

/* What is not finite, or absurdly large, counts as 0. */
static void copy_voxels(float *brick, const float *voxels, int behind)
{
    int counts[3];
    int firsts[3];
    for (int axis = 0; axis < 3; axis++) {
        counts[axis] = behind >> axis & 1 ? 1 : LEAF_SIDE;
        firsts[axis] = behind >> axis & 1 ? BRICK_CELLS : 0;
    }
    for (int x = 0; x < counts[0]; x++) {
        for (int y = 0; y < counts[1]; y++) {
            for (int z = 0; z < counts[2]; z++) {
                float value = voxels[(x * LEAF_SIDE + y) * LEAF_SIDE + z];
                brick[BRICK_OFFSET(firsts[0] + x, firsts[1] + y, firsts[2] + z)] =
                    fabsf(value) < 1e12f ? value : 0;
            }
        }
    }
}

static bool fill_bricks(const VoxelReader *reader, VoxelGrid *grid)
{
    const size_t brick_values = (size_t)grid->width * BRICK_VALUES;
    size_t total = brick_values;
    for (size_t i = 0; i < 8 * (size_t)reader->header.leaf_count; i++) {
        int32_t *start = start_of(reader, grid, i / 8, (int)(i % 8));
        if (*start == 0 && total > 4 * (size_t)GRID_MOST_NUMBERS) {
            return fail_in(reader->error, reader->path,
                           "its grid \"%s\" is too large for how scattered its voxels are",
                           reader->header.name);
        }
        if (*start == 0) {
            *start = (int32_t)total;
            total += brick_values;
        }
    }
    grid->values = NEW(float, total);
    for (size_t i = 0; grid->values && i < 8 * (size_t)reader->header.leaf_count; i++) {
        const float *voxels = (const float *)(const void *)(leaf_origin(reader, i / 8) + 3);
        float *brick = grid->values + *start_of(reader, grid, i / 8, (int)(i % 8));
        for (ptrdiff_t number = 0; number < grid->width; number++) {
            copy_voxels(brick + number * BRICK_VALUES, voxels + number * LEAF_VOXELS, (int)(i % 8));
        }
    }
    return grid->values || fail_memory(reader->error);
}

static bool build_grid(VoxelReader *reader, VoxelGrid *grid)
{
    const VoxelHeader *header = &reader->header;
    Affine *transform = &grid->object_from_voxel;
    memcpy(transform, header->object_from_index, sizeof *transform);
    if (!isnormal(affine_determinant(transform)) || !vec3_is_finite(transform->origin)) {
        return fail_in(reader->error, reader->path,
                       "it is damaged: the voxels of its grid \"%s\" have no size or place", header->name);
    }
    if (!measure(reader, grid)) {
        return false;
    }
    Vec3 low = vec3((float)reader->low[0], (float)reader->low[1], (float)reader->low[2]);
    transform->origin = affine_point(transform, vec3_scale(low, LEAF_SIDE));
    grid->width = (int32_t)header->width;
    grid->starts = NEW(int32_t, voxel_grid_brick_count(grid));
    return (grid->starts || fail_memory(reader->error)) && fill_bricks(reader, grid);
}

/* Moves `*at` past the grid. */
static bool take_header(VoxelReader *reader, const uint8_t **at, const uint8_t *end)
{
    VoxelHeader *header = &reader->header;
    if ((size_t)(end - *at) < sizeof *header) {
        return fail_in(reader->error, reader->path, "it is damaged: it ends too soon");
    }
    memcpy(header, *at, sizeof *header);
    header->name[VOXEL_NAME_BYTES - 1] = '\0';
    reader->leaves = *at + sizeof *header;
    uint64_t numbers = (uint64_t)header->leaf_count * LEAF_VOXELS * (header->width & 3);
    if (header->width != 1 && header->width != 3 && (header->width != 0 || header->leaf_count != 0)) {
        return fail_in(reader->error, reader->path,
                       "it is damaged: its grid \"%s\" has %u numbers in a voxel", header->name,
                       header->width);
    }
    if (numbers > GRID_MOST_NUMBERS) {
        return fail_in(reader->error, reader->path,
                       "its grid \"%s\" has %llu numbers, which is past the limit of %d", header->name,
                       (unsigned long long)numbers, GRID_MOST_NUMBERS);
    }
    if (header->leaf_count * leaf_bytes(header) > (size_t)(end - reader->leaves)) {
        return fail_in(reader->error, reader->path, "it is damaged: it ends too soon");
    }
    *at = reader->leaves + header->leaf_count * leaf_bytes(header);
    return true;
}

static bool check_names(const VoxelReader *reader, const GridRequest *request, const bool *is_found,
                        const Text *names)
{
    int missing = 0;
    bool has_any = request->may_lack_all || request->count == 0;
    for (int i = 0; i < request->count; i++) {
        has_any |= is_found[i];
    }
    while (has_any && missing < request->required && is_found[missing]) {
        missing++;
    }
    if (names->failed) {
        return fail_memory(reader->error);
    }
    return !names->data || (has_any && missing == request->required) ||
           fail_in(reader->error, reader->path, "it has no grid \"%s\", only %.300s", request->names[missing],
                   names->data);
}

GridSet *grid_set_parse(const char *path, const uint8_t *data, size_t size, const GridRequest *request,
                        tw_error *error)
{
    VoxelReader reader = {.path = path, .error = error};
    bool is_found[GRID_MOST_NAMES] = {0};
    Text names = {0};
    GridSet *set = NEW(GridSet, 1);
    bool ok = (set || fail_memory(error)) &&
              ((size >= VOXEL_MAGIC_BYTES && memcmp(data, VOXEL_FILE_MAGIC, VOXEL_MAGIC_BYTES) == 0) ||
               fail_in(error, path, "it is no OpenVDB file"));
    for (const uint8_t *at = ok ? data + VOXEL_MAGIC_BYTES : data; ok && at < data + size;) {
        ok = take_header(&reader, &at, data + size);
        text_format(&names, "%s\"%s\"", names.data ? ", " : "", reader.header.name);
        for (int i = 0; ok && i < request->count; i++) {
            if (!is_found[i] && strcmp(request->names[i], reader.header.name) == 0) {
                is_found[i] = true;
                ok = reader.header.leaf_count == 0 || build_grid(&reader, &set->grids[i]);
            }
        }
    }
    ok = ok && check_names(&reader, request, is_found, &names);
    for (int i = 0; ok && i < request->count; i++) {
        set->is_present[i] = is_found[i];
    }
    free(names.data);
    if (!ok) {
        grid_set_free(set);
    }
    return ok ? set : NULL;
}

void grid_set_free(GridSet *set)
{
    for (int i = 0; set && i < GRID_MOST_NAMES; i++) {
        free(set->grids[i].starts);
        free(set->grids[i].values);
    }
    free(set);
}
