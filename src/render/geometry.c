/* Placing the bodies of a frame. */
#include "render/geometry.h"

#include <string.h>

#include "render/arrange.h"

typedef struct {
    Geometry *geometry;
    const Snapshot *snapshot;
    const Palette *palette;
    Arena *arena;
    Vertex **unwritten; /* for each surface: vertices that this frame must fill in */
    tw_error *error;
} Update;

bool geometry_create(Geometry *geometry, Isa isa, bool is_strict, int threads, tw_error *error)
{
    *geometry = (Geometry){.device = trace_device_open(isa, is_strict, threads, error)};
    return geometry->device != NULL;
}

void geometry_free(Geometry *geometry)
{
    shape_set_free(&geometry->frame_set);
    shape_set_free(&geometry->still_set);
    prototypes_free(&geometry->prototypes);
    trace_device_close(geometry->device);
    arena_free(&geometry->lasting);
    free(geometry->bodies.items);
    *geometry = (Geometry){0};
}

static bool is_same(const void *a, const void *b, size_t size)
{
    return a == b || memcmp(a, b, size) == 0;
}

static bool moves_in_shutter(const Snapshot *snapshot, size_t index)
{
    const Surface *middle = &snapshot->pose->surfaces[index];
    for (int moment = 0; moment < snapshot->moment_count && middle->motion != SURFACE_STILL; moment++) {
        const Surface *other = &snapshot->moments[moment]->surfaces[index];
        if (!is_same(&other->world_from_object, &middle->world_from_object, sizeof(Affine)) ||
            !is_same(other->positions, middle->positions, middle->mesh->vertex_count * sizeof(Vec3))) {
            return true;
        }
    }
    return false;
}

static bool make_instance(const Update *update, Body *body, size_t surface)
{
    Geometry *geometry = update->geometry;
    const Prototype *prototype = prototypes_get(&geometry->prototypes, update->snapshot->pose, surface,
                                                geometry->device, update->error);
    if (!prototype) {
        return false;
    }
    body->flags |= BODY_INSTANCE;
    body->vertices = prototype->vertices;
    body->prototype = &prototype->set;
    return true;
}

static bool place_surface(const Update *update, size_t index, Body *body)
{
    Geometry *geometry = update->geometry;
    const Snapshot *snapshot = update->snapshot;
    const Surface *surface = &snapshot->pose->surfaces[index];
    body->flags |= moves_in_shutter(snapshot, index) ? BODY_MOVING : 0;
    size_t moments = body->flags & BODY_MOVING ? (size_t)snapshot->moment_count : 1;
    if (geometry->prototypes.is_instance[index]) {
        Affine *transforms = ARENA_NEW(update->arena, Affine, moments);
        for (size_t moment = 0; transforms && moment < moments; moment++) {
            transforms[moment] = snapshot->moments[moment]->surfaces[index].world_from_object;
        }
        body->world_from_object = transforms;
        return transforms ? make_instance(update, body, index) : fail_memory(update->error);
    }
    bool is_still = surface->motion == SURFACE_STILL;
    body->vertices = geometry->still_vertices[index];
    if (!body->vertices) {
        Arena *arena = is_still ? &geometry->lasting : update->arena;
        body->vertices = update->unwritten[index] =
            ARENA_NEW(arena, Vertex, moments * surface->mesh->vertex_count);
    }
    return body->vertices || fail_memory(update->error);
}

static void write_vertices(void *context, size_t index, int worker)
{
    (void)worker;
    const Update *update = context;
    Vertex *vertices = update->unwritten[index];
    int moments =
        update->geometry->bodies.items[index].flags & BODY_MOVING ? update->snapshot->moment_count : 1;
    for (int moment = 0; vertices && moment < moments; moment++) {
        const Surface *surface = &update->snapshot->moments[moment]->surfaces[index];
        body_write_vertices(surface, &surface->world_from_object,
                            vertices + (size_t)moment * surface->mesh->vertex_count);
        if (surface->motion == SURFACE_STILL) {
            update->geometry->still_vertices[index] = vertices;
        }
    }
}

static bool add_surfaces(const Update *update, Pool *pool)
{
    const Pose *pose = update->snapshot->pose;
    for (size_t i = 0; i < pose->surface_count; i++) {
        Body body = body_describe(pose, update->palette, &pose->surfaces[i], NULL);
        if (body.seen_by && !place_surface(update, i, &body)) {
            return false;
        }
        if (!ARRAY_PUSH(&update->geometry->bodies, body)) {
            return fail_memory(update->error);
        }
    }
    pool_for(pool, pose->surface_count, write_vertices, (void *)update);
    return true;
}

static bool add_particle_meshes(const Update *update, const Swarm *swarm, Body body)
{
    /* Embree must invert the transform of a particle that is not yet born. */
    const float LEAST_SIZE = 1e-9f;
    size_t moments = (size_t)update->snapshot->moment_count;
    Affine *transforms = ARENA_NEW(update->arena, Affine, moments * swarm->count);
    if (!transforms ||
        !ARRAY_RESERVE(&update->geometry->bodies, update->geometry->bodies.count + swarm->count)) {
        return fail_memory(update->error);
    }
    if (!make_instance(update, &body, (size_t)swarm->instance_surface)) {
        return false;
    }
    body.flags &= ~BODY_MIRRORED;
    for (size_t i = 0; i < swarm->count; i++, transforms += moments) {
        for (size_t moment = 0; moment < moments; moment++) {
            Vec4 sphere = swarm->spheres[moment * swarm->count + i];
            float size = max_float(sphere.w * swarm->instance_scale, LEAST_SIZE);
            Quat orientation = swarm->orientations[moment * swarm->count + i];
            transforms[moment] =
                affine_from_trs((Trs){{sphere.x, sphere.y, sphere.z}, orientation, {size, size, size}});
        }
        body.world_from_object = transforms;
        body.particle = (uint32_t)i;
        update->geometry->bodies.items[update->geometry->bodies.count++] = body;
    }
    return true;
}

static bool add_swarm(const Update *update, const Swarm *swarm)
{
    const Pose *pose = update->snapshot->pose;
    const Surface *surface =
        swarm->instance_surface == NONE ? NULL : &pose->surfaces[swarm->instance_surface];
    Body body = body_describe(pose, update->palette, surface, swarm);
    body.flags |= update->snapshot->moment_count > 1 ? BODY_MOVING : 0;
    if (!body.seen_by || swarm->count == 0) {
        return true;
    }
    if (surface) {
        return add_particle_meshes(update, swarm, body);
    }
    return ARRAY_PUSH(&update->geometry->bodies, body) || fail_memory(update->error);
}

bool geometry_update(Geometry *geometry, const Snapshot *snapshot, const Palette *palette, Arena *arena,
                     Pool *pool, tw_error *error)
{
    const Pose *pose = snapshot->pose;
    shape_set_free(&geometry->frame_set);
    geometry->bodies.count = 0;
    geometry->moment_count = snapshot->moment_count;
    if (!geometry->still_vertices && prototypes_plan(&geometry->prototypes, pose)) {
        geometry->still_vertices = ARENA_NEW(&geometry->lasting, Vertex *, pose->surface_count);
    }
    Update update = {geometry, snapshot, palette, arena, ARENA_NEW(arena, Vertex *, pose->surface_count),
                     error};
    if (!geometry->still_vertices || !update.unwritten) {
        return fail_memory(error);
    }
    bool ok = add_surfaces(&update, pool);
    for (size_t i = 0; ok && i < snapshot->swarm_count; i++) {
        ok = add_swarm(&update, &snapshot->swarms[i]);
    }
    return ok && arrange_bodies(geometry, pose, arena, error);
}
