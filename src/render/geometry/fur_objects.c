/* Sharing out the strands of fur, and keeping its coats from frame to frame. */
#include "render/geometry/fur_objects.h"

#include "render/geometry/fur_coat.h"

/* An object that fur grows on. */
typedef struct {
    int32_t object;
    int32_t fur;
    const CachedSurface *cached; /* NULL for a surface of the pose */
    const Mesh *rest;
    double area;
} FurSkin;

typedef struct {
    RetainedSet *coats;
    CachedObjects *cached;
    RenderObjects *objects;
    const Snapshot *snapshot;
    const MaterialTable *material_table;
    ARRAY(FurSkin) skins;
    double *areas; /* for each fur: of all its skins */
} FurPlanner;

double fur_area_scale(const Scene *scene, int32_t node)
{
    const Node *nodes = scene->parts.nodes.items;
    int32_t object = nodes[node].object;
    double factor = 1;
    for (; node != NONE && node != object && nodes[node].object == object; node = nodes[node].parent) {
        Vec3 size = nodes[node].scale;
        factor *=
            (fabs((double)size.x * size.y) + fabs((double)size.y * size.z) + fabs((double)size.z * size.x)) /
            3;
    }
    return isnormal(factor) ? factor : 1;
}

static const CachedSurface *cached_surface_of(const Snapshot *snapshot, const RenderObject *object)
{
    for (size_t i = 0; i < snapshot->cached_surfaces.count; i++) {
        const CachedSurface *surface = &snapshot->cached_surfaces.items[i];
        if (surface->node == object->node && &surface->mesh->mesh == object->mesh) {
            return surface;
        }
    }
    return NULL;
}

/* The shards of a mesh are as furry as it was, and take no strands from it. */
static bool list_skins(FurPlanner *planner)
{
    const Pose *pose = planner->snapshot->pose;
    const Mesh *measured = NULL;
    double area = 0;
    for (size_t i = 0; i < planner->objects->count; i++) {
        const RenderObject *object = &planner->objects->items[i];
        FurSkin skin = {
            .object = (int32_t)i, .fur = fur_of_node(&pose->parts, object->node), .rest = object->mesh};
        if (skin.fur == NONE || !object->mesh || object->mesh->curves != CURVES_NONE) {
            continue;
        }
        skin.cached = i < pose->surface_count ? NULL : cached_surface_of(planner->snapshot, object);
        if (i >= pose->surface_count && !skin.cached) {
            continue;
        }
        skin.rest = skin.cached && skin.cached->rest ? &skin.cached->rest->mesh : object->mesh;
        area = skin.rest == measured ? area : mesh_surface_area(skin.rest);
        measured = skin.rest;
        skin.area = area * fur_area_scale(pose->scene, object->node);
        planner->areas[skin.fur] += pose->parts.nodes.items[object->node].is_shard ? 0 : skin.area;
        if (!ARRAY_PUSH(&planner->skins, skin)) {
            return false;
        }
    }
    return true;
}

/* All that a coat is made from. One that holds still also keeps its vertices, so more counts for it. */
static Hash key_of_coat(const FurSkin *skin, const RenderObject *object, Fur fur, uint32_t count,
                        bool is_still)
{
    if (!is_still) {
        fur.radius = fur.taper = 0;
        fur.bend = vec3(0, 0, 0);
    }
    const uint64_t facts[] = {count, (uint64_t)object->material, skin->cached ? 0 : (uintptr_t)object->mesh,
                              is_still ? object->serial : 0,
                              !is_still      ? 0
                              : skin->cached ? 1 + object->particle
                                             : 1 + (uint64_t)skin->object};
    Hash key = hash_bytes(facts, sizeof facts);
    HASH_ADD(&key, fur);
    if (skin->cached) {
        HASH_ADD(&key, skin->cached->mesh->hash);
        HASH_ADD(&key, (skin->cached->rest ? skin->cached->rest : skin->cached->mesh)->hash);
    }
    hash_add(&key, object->materials, object->materials ? object->mesh->triangle_count * sizeof(int32_t) : 0);
    return key;
}

static bool holds_still(const Pose *pose, const FurSkin *skin, const RenderObject *object)
{
    bool is_still = skin->cached ? object->serial > 0 : pose->surfaces[skin->object].motion == SURFACE_STILL;
    return is_still && !(object->flags & (OBJECT_DISPLACED | OBJECT_MOVING)) &&
           !pose_may_change(pose, PART_FUR, skin->fur, 0, sizeof(Fur));
}

/* NULL when memory runs out. */
static FurCoat *coat_for(const FurPlanner *planner, const FurSkin *skin, uint32_t count)
{
    const Pose *pose = planner->snapshot->pose;
    const Fur *fur = &pose->parts.furs.items[skin->fur];
    const RenderObject *object = &planner->objects->items[skin->object];
    bool is_still = holds_still(pose, skin, object);
    Hash key = key_of_coat(skin, object, *fur, count, is_still);
    FurCoat *coat = retained_find(planner->coats, key);
    if (coat) {
        return coat;
    }
    coat = fur_coat_create(fur, object, skin->rest, count);
    if (coat && is_still) {
        coat->serial = ++planner->cached->last_serial;
    }
    return coat && retained_add(planner->coats, key, coat, fur_coat_destroy) ? coat : NULL;
}

static bool add_object(const FurPlanner *planner, const FurSkin *skin)
{
    const Pose *pose = planner->snapshot->pose;
    const Fur *fur = &pose->parts.furs.items[skin->fur];
    const RenderObject under = planner->objects->items[skin->object];
    double share = skin->area / planner->areas[skin->fur];
    uint32_t count = share > 0 ? (uint32_t)(fur->count * fmin(share, 1) + 0.5) : 0;
    if (!under.seen_by || count == 0 || !(fur->length > 0 && fur->radius > 0)) {
        return true;
    }
    FurCoat *coat = coat_for(planner, skin, count);
    if (!coat) {
        return false;
    }
    const Surface surface = {.node = under.node, .mesh = &coat->mesh, .world_from_object = AFFINE_IDENTITY};
    RenderObject object = render_object_describe_in(pose, planner->material_table, &surface, fur->material);
    object.flags |= under.flags & OBJECT_MOVING;
    object.placement = under.placement;
    object.particle = under.particle;
    object.instance_attributes = under.instance_attributes;
    object.serial = coat->serial;
    object.coat = coat;
    object.skin = skin->object;
    return ARRAY_PUSH(planner->objects, object);
}

bool fur_objects_add(RetainedSet *coats, CachedObjects *cached, RenderObjects *objects,
                     const Snapshot *snapshot, const MaterialTable *material_table, Arena *arena,
                     tw_error *error)
{
    size_t fur_count = snapshot->pose->parts.furs.count;
    if (fur_count == 0) {
        return true;
    }
    FurPlanner planner = {coats,    cached,         objects,
                          snapshot, material_table, .areas = ARENA_NEW(arena, double, fur_count)};
    bool ok = planner.areas && list_skins(&planner);
    for (size_t i = 0; ok && i < planner.skins.count; i++) {
        ok = add_object(&planner, &planner.skins.items[i]);
    }
    free(planner.skins.items);
    retained_sweep(coats);
    return ok || fail_memory(error);
}

static bool place_object(RenderObject *object, const RenderObject *skin, const Pose *pose,
                         int motion_step_count, Arena *arena, Pool *pool)
{
    FurCoat *coat = object->coat;
    object->vertices = coat->still_vertices;
    if (object->vertices) {
        return true;
    }
    size_t count = coat->mesh.vertex_count;
    size_t steps = object->flags & OBJECT_MOVING ? (size_t)motion_step_count : 1;
    Vertex *vertices = coat->serial > 0 ? NEW(Vertex, count) : ARENA_NEW(arena, Vertex, steps * count);
    coat->still_vertices = coat->serial > 0 ? vertices : NULL;
    const Fur *fur = &pose->parts.furs.items[fur_of_node(&pose->parts, object->node)];
    for (size_t step = 0; vertices && step < steps; step++) {
        fur_coat_place(coat, fur, skin, step, vertices + step * count, pool);
    }
    object->vertices = vertices;
    return vertices != NULL;
}

bool fur_objects_place(RenderObjects *objects, const Pose *pose, int motion_step_count, Arena *arena,
                       Pool *pool, tw_error *error)
{
    bool ok = true;
    for (size_t i = 0; ok && pose->parts.furs.count > 0 && i < objects->count; i++) {
        RenderObject *object = &objects->items[i];
        ok = !object->coat ||
             place_object(object, &objects->items[object->skin], pose, motion_step_count, arena, pool);
    }
    return ok || fail_memory(error);
}
