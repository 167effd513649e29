/* How far the meshes of caches reach. */
#include "defaults/cache_extent.h"

#include "animate/cached_surfaces.h"
#include "animate/evaluate.h"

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

bool cache_extent_add(Extent *extent, const ViewSides *sides, Pose *pose, tw_error *error)
{
    bool has_caches = false;
    for (size_t i = 0; i < pose->parts.nodes.count; i++) {
        has_caches |= pose->parts.nodes.items[i].cache.count > 0;
    }
    const FrameRange range = pose->scene->parts.settings.frames;
    RetainedSet recent = {0};
    bool ok = true;
    for (size_t i = 0; ok && has_caches && i < MEASURED_FRAMES; i++) {
        double frame = range.start + (range.end - range.start) * (double)i / (MEASURED_FRAMES - 1);
        CachedSurfaces surfaces = {0};
        ok = pose_evaluate(pose, frame, POSE_TRANSFORMS, NULL, error) &&
             cached_surfaces_read(&surfaces, pose, &recent, error);
        for (size_t k = 0; ok && k < surfaces.count; k++) {
            add_surface(extent, sides, pose, &surfaces.items[k]);
        }
        cached_surfaces_free(&surfaces);
    }
    retained_free(&recent);
    return ok;
}
