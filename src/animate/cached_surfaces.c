/* Picks the entries of each cache for a frame, and reads their files. */
#include "animate/cached_surfaces.h"

#include "scene/modeling/fur.h"

#define MOTION_MEMORY_BUDGET ((size_t)512 << 20)

static void release_data(void *data)
{
    cache_release(data);
}

/* Gives the caller a hold on it. */
static const CacheData *fetch(const Scene *scene, const MeshCacheEntry *entry, bool is_mesh,
                              RetainedSet *recent, tw_error *error)
{
    Hash key = {0};
    if (is_mesh) {
        hash_add(&key, entry->mesh.items, entry->mesh.count * sizeof(int32_t));
        hash_add(&key, entry->materials.items, entry->materials.count * sizeof(int32_t));
    } else {
        HASH_ADD(&key, entry->instances);
    }
    CacheData *data = retained_find(recent, key);
    if (data) {
        return cache_hold(data);
    }
    data = is_mesh ? cache_read_mesh(scene, entry, error) : cache_read_instances(scene, entry, error);
    return data && (retained_add(recent, key, data, release_data) || fail_memory(error)) ? cache_hold(data)
                                                                                         : NULL;
}

/* Fur keeps its roots for as long as the cache has as many triangles as in its first frame. */
static bool fetch_rest(CachedSurface *surface, const Pose *pose, size_t rank, RetainedSet *recent,
                       tw_error *error)
{
    const Node *node = &pose->parts.nodes.items[surface->node];
    MeshCacheEntries first = cache_entries_at(node->cache, node->cache.items[0].frame);
    if (node->fur == NONE || rank >= first.count || first.items[rank].mesh.count == 0) {
        return true;
    }
    const CacheData *rest = fetch(pose->scene, &first.items[rank], true, recent, error);
    if (rest && rest->mesh.triangle_count != surface->mesh->mesh.triangle_count) {
        cache_release(rest);
        return true;
    }
    surface->rest = rest;
    return rest != NULL;
}

static bool add_node(CachedSurfaces *surfaces, const Pose *pose, int32_t node, RetainedSet *recent,
                     tw_error *error)
{
    MeshCacheEntries all = pose->parts.nodes.items[node].cache;
    MeshCacheEntries shown = cache_entries_at(all, pose->frame);
    bool is_still = shown.count == all.count && !pose->moves[node] &&
                    !pose_may_change(pose, PART_NODE, node, offsetof(Node, shear), sizeof(Vec3));
    for (const MeshCacheEntry *entry = shown.items; entry < shown.items + shown.count; entry++) {
        if (entry->mesh.count == 0) {
            continue;
        }
        if (!ARRAY_PUSH(surfaces, (CachedSurface){.node = node, .is_still = is_still})) {
            return fail_memory(error);
        }
        CachedSurface *surface = &surfaces->items[surfaces->count - 1];
        surface->mesh = fetch(pose->scene, entry, true, recent, error);
        if (surface->mesh && entry->instances != NONE) {
            surface->instances = fetch(pose->scene, entry, false, recent, error);
        }
        if (!surface->mesh || (entry->instances != NONE && !surface->instances) ||
            !fetch_rest(surface, pose, (size_t)(entry - shown.items), recent, error)) {
            return false;
        }
    }
    return true;
}

bool cached_surfaces_read(CachedSurfaces *surfaces, const Pose *pose, RetainedSet *recent, tw_error *error)
{
    bool ok = true;
    for (int32_t node = 0; ok && (size_t)node < pose->parts.nodes.count; node++) {
        if (pose->parts.nodes.items[node].cache.count > 0 && pose->visible[node]) {
            ok = add_node(surfaces, pose, node, recent, error);
        }
    }
    retained_sweep(recent);
    return ok;
}

void cached_surfaces_free(CachedSurfaces *surfaces)
{
    for (size_t i = 0; i < surfaces->count; i++) {
        cache_release(surfaces->items[i].mesh);
        cache_release(surfaces->items[i].instances);
        cache_release(surfaces->items[i].rest);
    }
    free(surfaces->items);
    *surfaces = (CachedSurfaces){0};
}

int cached_surfaces_spans(const CachedSurfaces *surfaces)
{
    int spans = 0;
    for (size_t i = 0; i < surfaces->count; i++) {
        const CachedSurface *surface = &surfaces->items[i];
        const uint32_t steps[] = {surface->mesh->positions.steps,
                                  surface->instances ? surface->instances->transforms.steps : 1};
        while (spans < (int)steps[0] - 1 || spans < (int)steps[1] - 1) {
            spans = spans > 0 ? 2 * spans : 2;
        }
    }
    return spans;
}

int cached_surfaces_affordable(const CachedSurfaces *surfaces, const Pose *pose, int most)
{
    enum {
        VERTEX_BYTES = 128, /* as the renderer holds it, with its share of the hierarchy */
        INSTANCE_BYTES = 256
    };
    size_t bytes = 0;
    for (size_t i = 0; i < pose->parts.furs.count; i++) {
        const Fur *fur = &pose->parts.furs.items[i];
        bytes +=
            pose->visible[fur->node] ? (size_t)fur->count * ((size_t)fur->segments + 1) * VERTEX_BYTES : 0;
    }
    for (size_t i = 0; i < surfaces->count; i++) {
        const CachedSurface *surface = &surfaces->items[i];
        bytes +=
            surface->mesh->positions.steps > 1 ? (size_t)surface->mesh->mesh.vertex_count * VERTEX_BYTES : 0;
        bytes += cached_surface_copies(surface) * INSTANCE_BYTES;
    }
    while (most > 2 && (size_t)most * bytes > MOTION_MEMORY_BUDGET) {
        most /= 2;
    }
    return most;
}

Affine world_from_cache(const Pose *pose, int32_t node)
{
    int32_t emitter = pose->parts.nodes.items[node].emitter;
    if (emitter != NONE && pose->parts.emitters.items[emitter].liquid.enabled) {
        return AFFINE_IDENTITY; /* a liquid's surface is made in the world's space */
    }
    Vec3 shear = pose->parts.nodes.items[node].shear;
    const Affine node_from_cache = {{1, shear.x, shear.y}, {0, 1, shear.z}, {0, 0, 1}, {0, 0, 0}};
    return affine_multiply(&pose->world_from_node[node], &node_from_cache);
}

Affine cached_surface_place(const CachedSurface *surface, const Affine *world_from_node, size_t copy,
                            double offset)
{
    if (!surface->instances) {
        return *world_from_node;
    }
    float numbers[sizeof(Affine) / sizeof(float)];
    Affine node_from_instance;
    cache_sample(&surface->instances->transforms, offset, copy, 1, numbers);
    memcpy(&node_from_instance, numbers, sizeof numbers);
    return affine_multiply(world_from_node, &node_from_instance);
}
