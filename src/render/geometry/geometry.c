/* Placing the objects of a frame. */
#include "render/geometry/geometry.h"

#include <string.h>

#include "render/geometry/fur_objects.h"
#include "render/geometry/shared_poses.h"

typedef struct {
    Geometry *geometry;
    const Snapshot *snapshot;
    const MaterialTable *material_table;
    Arena *arena;
    Vertex **unwritten; /* for each surface: vertices that this frame must fill in */
    tw_error *error;
} GeometryUpdate;

bool geometry_create(Geometry *geometry, Isa isa, Pool *pool, tw_error *error)
{
    *geometry = (Geometry){.device = {bvh_builder_create(isa, pool_size(pool), error), isa, pool}};
    return geometry->device.builder != NULL;
}

void geometry_free(Geometry *geometry)
{
    shape_set_free(&geometry->frame_set);
    shape_set_free(&geometry->still_set);
    prototypes_free(&geometry->prototypes);
    retained_free(&geometry->cached.kept);
    retained_free(&geometry->displaced);
    retained_free(&geometry->fur_coats);
    bvh_builder_destroy(geometry->device.builder);
    arena_free(&geometry->lasting);
    free(geometry->objects.items);
    *geometry = (Geometry){0};
}

static bool is_same(const void *a, const void *b, size_t size)
{
    return a == b || memcmp(a, b, size) == 0;
}

static bool moves_in_shutter(const Snapshot *snapshot, size_t index)
{
    const Surface *middle = &snapshot->pose->surfaces[index];
    for (int motion_step = 0; motion_step < snapshot->motion_step_count && middle->motion != SURFACE_STILL;
         motion_step++) {
        const Surface *other = &snapshot->motion_steps[motion_step]->surfaces[index];
        if (!is_same(&other->world_from_object, &middle->world_from_object, sizeof(Affine)) ||
            !is_same(other->positions, middle->positions, middle->mesh->vertex_count * sizeof(Vec3))) {
            return true;
        }
    }
    return false;
}

static bool make_instance(const GeometryUpdate *update, RenderObject *object, size_t surface)
{
    Geometry *geometry = update->geometry;
    const Prototype *prototype = prototypes_get(&geometry->prototypes, update->snapshot->pose, surface,
                                                &geometry->device, update->error);
    if (!prototype) {
        return false;
    }
    object->flags |= OBJECT_INSTANCE;
    object->vertices = prototype->vertices;
    object->prototype = &prototype->bvh;
    return true;
}

static bool place_surface(const GeometryUpdate *update, size_t index, int32_t shared_pose,
                          RenderObject *object)
{
    Geometry *geometry = update->geometry;
    const Snapshot *snapshot = update->snapshot;
    const Surface *surface = &snapshot->pose->surfaces[index];
    object->flags |= moves_in_shutter(snapshot, index) ? OBJECT_MOVING : 0;
    size_t motion_steps = object->flags & OBJECT_MOVING ? (size_t)snapshot->motion_step_count : 1;
    bool shares_pose = shared_pose != NONE && !(object->flags & OBJECT_DISPLACED);
    if (shares_pose || geometry->prototypes.is_instance[index]) {
        Affine *transforms = ARENA_NEW(update->arena, Affine, motion_steps);
        for (size_t motion_step = 0; transforms && motion_step < motion_steps; motion_step++) {
            transforms[motion_step] = snapshot->motion_steps[motion_step]->surfaces[index].world_from_object;
        }
        object->world_from_object = transforms;
        return transforms ? make_instance(update, object, shares_pose ? (size_t)shared_pose : index)
                          : fail_memory(update->error);
    }
    bool is_still = surface->motion == SURFACE_STILL;
    object->vertices = geometry->still_vertices[index];
    if (!object->vertices) {
        Arena *arena = is_still ? &geometry->lasting : update->arena;
        object->vertices = update->unwritten[index] =
            ARENA_NEW(arena, Vertex, motion_steps * surface->mesh->vertex_count);
    }
    return object->vertices || fail_memory(update->error);
}

static void write_vertices(void *context, size_t index, int worker)
{
    (void)worker;
    const GeometryUpdate *update = context;
    Vertex *vertices = update->unwritten[index];
    int motion_steps = update->geometry->objects.items[index].flags & OBJECT_MOVING
                           ? update->snapshot->motion_step_count
                           : 1;
    for (int motion_step = 0; vertices && motion_step < motion_steps; motion_step++) {
        const Surface *surface = &update->snapshot->motion_steps[motion_step]->surfaces[index];
        render_object_write_vertices(surface, &surface->world_from_object,
                                     vertices + (size_t)motion_step * surface->mesh->vertex_count);
        if (surface->motion == SURFACE_STILL) {
            update->geometry->still_vertices[index] = vertices;
        }
    }
}

static bool add_surfaces(const GeometryUpdate *update, Pool *pool)
{
    const Pose *pose = update->snapshot->pose;
    const int32_t *shared_poses = shared_poses_find(update->snapshot, update->arena);
    if (!shared_poses) {
        return fail_memory(update->error);
    }
    for (size_t i = 0; i < pose->surface_count; i++) {
        RenderObject object = render_object_describe(pose, update->material_table, &pose->surfaces[i], NULL);
        if (object.seen_by && !place_surface(update, i, shared_poses[i], &object)) {
            return false;
        }
        if (!ARRAY_PUSH(&update->geometry->objects, object)) {
            return fail_memory(update->error);
        }
    }
    pool_for(pool, pose->surface_count, write_vertices, (void *)update);
    return true;
}

static bool add_particle_meshes(const GeometryUpdate *update, const PointCloud *point_cloud,
                                RenderObject object)
{
    /* A ray must be able to invert the transform of a particle that is not yet born. */
    const float LEAST_SIZE = 1e-9f;
    size_t motion_steps = (size_t)update->snapshot->motion_step_count;
    Affine *transforms = ARENA_NEW(update->arena, Affine, motion_steps * point_cloud->count);
    if (!transforms ||
        !ARRAY_RESERVE(&update->geometry->objects, update->geometry->objects.count + point_cloud->count)) {
        return fail_memory(update->error);
    }
    if (!make_instance(update, &object, (size_t)point_cloud->instance_surface)) {
        return false;
    }
    object.flags &= ~OBJECT_MIRRORED;
    for (size_t i = 0; i < point_cloud->count; i++, transforms += motion_steps) {
        for (size_t motion_step = 0; motion_step < motion_steps; motion_step++) {
            Vec4 sphere = point_cloud->spheres[motion_step * point_cloud->count + i];
            float size = max_float(sphere.w * point_cloud->instance_scale, LEAST_SIZE);
            Quat orientation = point_cloud->orientations[motion_step * point_cloud->count + i];
            transforms[motion_step] =
                affine_from_trs((Trs){{sphere.x, sphere.y, sphere.z}, orientation, {size, size, size}});
        }
        object.world_from_object = transforms;
        object.particle = (uint32_t)i;
        update->geometry->objects.items[update->geometry->objects.count++] = object;
    }
    return true;
}

static bool add_point_cloud(const GeometryUpdate *update, const PointCloud *point_cloud)
{
    const Pose *pose = update->snapshot->pose;
    const Surface *surface =
        point_cloud->instance_surface == NONE ? NULL : &pose->surfaces[point_cloud->instance_surface];
    RenderObject object = render_object_describe(pose, update->material_table, surface, point_cloud);
    object.flags |= update->snapshot->motion_step_count > 1 ? OBJECT_MOVING : 0;
    if (!object.seen_by || point_cloud->count == 0 || point_cloud->is_drawn_as_surface) {
        return true;
    }
    if (surface) {
        return add_particle_meshes(update, point_cloud, object);
    }
    return ARRAY_PUSH(&update->geometry->objects, object) || fail_memory(update->error);
}

bool geometry_update(Geometry *geometry, const Snapshot *snapshot, const MaterialTable *material_table,
                     Arena *arena, Pool *pool, tw_error *error)
{
    const Pose *pose = snapshot->pose;
    geometry->objects.count = 0;
    geometry->motion_step_count = snapshot->motion_step_count;
    if (!geometry->still_vertices && prototypes_plan(&geometry->prototypes, pose)) {
        geometry->still_vertices = ARENA_NEW(&geometry->lasting, Vertex *, pose->surface_count);
    }
    GeometryUpdate update = {
        geometry, snapshot, material_table, arena, ARENA_NEW(arena, Vertex *, pose->surface_count), error};
    if (!geometry->still_vertices || !update.unwritten) {
        return fail_memory(error);
    }
    prototypes_build_visible(&geometry->prototypes, pose, &geometry->device);
    bool ok = add_surfaces(&update, pool) &&
              cached_objects_add(&geometry->cached, &geometry->objects, &geometry->device, snapshot,
                                 material_table, arena, error) &&
              fur_objects_add(&geometry->fur_coats, &geometry->cached, &geometry->objects, snapshot,
                              material_table, arena, error);
    for (size_t i = 0; ok && i < snapshot->point_cloud_count; i++) {
        ok = add_point_cloud(&update, &snapshot->point_clouds[i]);
    }
    return ok;
}
