/* How far the meshes of caches reach, and grids. */
#include "defaults/cache_extent.h"

#include "animate/deformed_caches.h"
#include "animate/evaluate.h"
#include "load/volume/grid_set.h"

enum {
    MEASURED_FRAMES = 5
};

static void add_surface(Extent *extent, const ViewSides *sides, const Pose *pose,
                        const CachedSurface *surface)
{
    const Mesh *mesh = &surface->mesh->mesh;
    Bounds box = bounds_empty();
    for (uint32_t i = 0; i < mesh->vertex_count; i++) {
        box = bounds_with(box, mesh->positions[i]);
    }
    const Affine world_from_node = world_from_cache(pose, surface->node);
    for (size_t copy = 0; mesh->vertex_count > 0 && copy < cached_surface_copies(surface); copy++) {
        const Affine world_from_box = cached_surface_place(surface, &world_from_node, copy, 0);
        for (int corner = 0; corner < BOX_CORNERS; corner++) {
            extent_add(extent, sides, affine_point(&world_from_box, bounds_corner(box, corner)));
        }
    }
}

/* A file that cannot be read is left for the frame that shows it to report. */
static void add_grid(Extent *extent, const ViewSides *sides, const Pose *pose, int32_t node)
{
    const GridSource *source = &pose->parts.nodes.items[node].grid;
    int32_t file = pose->visible[node] ? grid_file_at(source, pose->frame) : NONE;
    const GridRequest request = grid_source_request(source);
    tw_error error;
    GridSet *set = file == NONE ? NULL : grid_set_read(&pose->scene->files.items[file], &request, &error);
    const Affine world_from_node = world_from_cache(pose, node);
    for (int i = 0; set && i < request.count; i++) {
        const VoxelGrid *grid = &set->grids[i];
        const Affine world_from_voxel = affine_multiply(&world_from_node, &grid->object_from_voxel);
        const Bounds box = {{BRICK_CELLS, BRICK_CELLS, BRICK_CELLS}, voxel_grid_extent(grid)};
        for (int corner = 0; grid->starts && corner < BOX_CORNERS; corner++) {
            extent_add(extent, sides, affine_point(&world_from_voxel, bounds_corner(box, corner)));
        }
    }
    grid_set_free(set);
}

bool cache_extent_add(Extent *extent, const ViewSides *sides, Pose *pose, tw_error *error)
{
    bool has_caches = false;
    for (size_t i = 0; i < pose->parts.nodes.count; i++) {
        has_caches |=
            pose->parts.nodes.items[i].cache.count + pose->parts.nodes.items[i].grid.frames.count > 0;
    }
    const FrameRange range = pose->scene->parts.settings.frames;
    RetainedSet recent = {0};
    bool ok = true;
    for (size_t i = 0; ok && has_caches && i < MEASURED_FRAMES; i++) {
        double frame = range.start + (range.end - range.start) * (double)i / (MEASURED_FRAMES - 1);
        CachedSurfaces surfaces = {0};
        ok = pose_evaluate(pose, frame, POSE_TRANSFORMS, NULL, error) &&
             cached_surfaces_read(&surfaces, pose, &recent, error) &&
             deformed_caches_apply(&surfaces, (ShutterPoses){(const Pose *[]){pose}, 1, 0}, NULL, error);
        for (size_t k = 0; ok && k < surfaces.count; k++) {
            add_surface(extent, sides, pose, &surfaces.items[k]);
        }
        cached_surfaces_free(&surfaces);
        for (int32_t node = 0; ok && (size_t)node < pose->parts.nodes.count; node++) {
            const GridSource *grid = &pose->parts.nodes.items[node].grid;
            if (grid->frames.count > 0 && (i == 0 || grid->is_sequence || pose->moves[node])) {
                add_grid(extent, sides, pose, node);
            }
        }
    }
    retained_free(&recent);
    return ok;
}
