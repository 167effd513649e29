/* Asking a frame's file for the grids that a material reads. */
#include "render/volume/grid_fields.h"

#include "load/volume/grid_set.h"
#include "render/volume/volume_material.h"

_Static_assert((int)GRID_MOST_NAMES == (int)VOLUME_MOST_FIELDS,
               "each grid that is asked for may become a field");

static void release_set(void *set)
{
    grid_set_free(set);
}

static const GridSet *fetch(const Scene *scene, int32_t file, const GridRequest *request, RetainedSet *kept,
                            tw_error *error)
{
    Hash key = hash_bytes(&file, sizeof file);
    for (int i = 0; i < request->count; i++) {
        hash_add_text(&key, request->names[i]);
    }
    GridSet *set = retained_find(kept, key);
    if (set) {
        return set;
    }
    set = grid_set_read(&scene->files.items[file], request, error);
    return set && (retained_add(kept, key, set, release_set) || fail_memory(error)) ? set : NULL;
}

/* A grid that the file has, but that is empty, is zero everywhere. */
static const VoxelGrid *grid_or_zeros(const VoxelGrid *grid)
{
    static const int32_t START = 0;
    static const float ZEROS[BRICK_VALUES] = {0};
    static const VoxelGrid EMPTY = {
        1, {1, 1, 1}, {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {0, 0, 0}}, (int32_t *)&START, (float *)ZEROS};
    return grid->starts ? grid : &EMPTY;
}

static void add_fields(RenderVolume *volume, const GridRequest *request, const GridSet *set, float shift)
{
    for (int round = 0; round < 2; round++) {
        for (int i = 0; i < request->count; i++) {
            const VoxelGrid *grid = &set->grids[i];
            if (round == 0 ? grid->starts != NULL
                           : set->is_present[i] && !grid->starts && volume->field_count > 0) {
                Affine world_from_voxel =
                    affine_multiply(&volume->world_from_object, &grid->object_from_voxel);
                world_from_voxel.origin = affine_point(&world_from_voxel, vec3(shift, shift, shift));
                volume->fields[volume->field_count] = (VolumeField){
                    attribute_key(request->names[i]), grid_or_zeros(grid),
                    round == 0 ? affine_inverse(&world_from_voxel) : volume->fields[0].voxel_from_world};
                volume->field_count++;
            }
        }
    }
}

bool grid_make_fields(RenderVolume *volume, const Pose *pose, RetainedSet *kept,
                      const char *usual[FIELD_ROLES], tw_error *error)
{
    const Node *node = &pose->parts.nodes.items[volume->node];
    int32_t file = grid_file_at(&node->grid, pose->frame);
    grid_source_names(&node->grid, usual);
    usual[FIELD_EMISSION] = NULL;
    GridRequest request = grid_source_request(&node->grid);
    request.count = volume_material_grids(volume->material, usual, request.names, request.required);
    if (request.count > GRID_MOST_NAMES) {
        return fail_at(error, node->where, "the material of \"%s\" reads more grids than the limit of %d",
                       node->name, GRID_MOST_NAMES);
    }
    if (file == NONE || request.count == 0 || !isnormal(affine_determinant(&volume->world_from_object))) {
        return true;
    }
    const GridSet *set = fetch(pose->scene, file, &request, kept, error);
    if (set) {
        add_fields(volume, &request, set, node->grid.voxel_shift);
    }
    return set != NULL;
}
