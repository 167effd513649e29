/* Places the meshes of caches: as copies in world space while those are cheap, and otherwise as instances. */
#include "render/geometry/cached_objects.h"

/* In triangles, beyond the first copy of a mesh. */
enum {
    MOST_COPIED_FOR_A_MESH = 150000,
    MOST_COPIED_IN_ALL = 1000000,
    MOST_COPIED_TO_DEFORM = 4000000 /* an instance cannot blur its vertices */
};

/* What stays from frame to frame: a mesh's prototype, or the place of a surface that is still. */
typedef struct {
    uint64_t serial;
    const CacheData *mesh;
    Arena arena;
    Vertex *vertices;
    Affine *transforms;
    Bvh bvh;
} KeptGeometry;

/* How often the frame shows a mesh, whatever its materials. */
typedef struct {
    size_t copied;
    bool is_decided;
    bool is_instance;
} CachedMeshUse;

typedef struct {
    CachedObjects *cached;
    RenderObjects *objects;
    const TraceDevice *device;
    const Snapshot *snapshot;
    const MaterialTable *material_table;
    Arena *arena;
    tw_error *error;
} CachePlacer;

static void release_kept(void *item)
{
    KeptGeometry *kept = item;
    bvh_free(&kept->bvh);
    cache_release(kept->mesh);
    arena_free(&kept->arena);
    free(kept);
}

static bool is_same_affine(const Affine *a, const Affine *b)
{
    return hash_equal(hash_bytes(a, sizeof *a), hash_bytes(b, sizeof *b));
}

static bool transforms_move(const Snapshot *snapshot, const CachedSurface *surface)
{
    const Affine middle = world_from_cache(snapshot->pose, surface->node);
    bool moves =
        snapshot->motion_step_count > 1 && surface->instances && surface->instances->transforms.steps > 1;
    for (int step = 0; !moves && step < snapshot->motion_step_count; step++) {
        const Affine other = world_from_cache(snapshot->motion_steps[step], surface->node);
        moves = !is_same_affine(&middle, &other);
    }
    return moves;
}

static bool vertices_move(const Snapshot *snapshot, const CachedSurface *surface)
{
    return snapshot->motion_step_count > 1 && surface->mesh->positions.steps > 1;
}

static const Pose *pose_at(const Snapshot *snapshot, size_t step, size_t steps)
{
    return steps > 1 ? snapshot->motion_steps[step] : snapshot->pose;
}

/* [copy * steps + step]; NULL if memory runs out. */
static Affine *place_copies(const Snapshot *snapshot, const CachedSurface *surface, size_t steps,
                            Arena *arena)
{
    size_t copies = cached_surface_copies(surface);
    Affine *transforms = ARENA_NEW(arena, Affine, copies * steps);
    for (size_t step = 0; transforms && step < steps; step++) {
        const Pose *pose = pose_at(snapshot, step, steps);
        const Affine world_from_node = world_from_cache(pose, surface->node);
        for (size_t copy = 0; copy < copies; copy++) {
            transforms[copy * steps + step] =
                cached_surface_place(surface, &world_from_node, copy, pose->frame - snapshot->frame);
        }
    }
    return transforms;
}

static Surface surface_of(const CacheData *data, int32_t node)
{
    return (Surface){.node = node,
                     .mesh = &data->mesh,
                     .positions = data->mesh.positions,
                     .normals = data->mesh.normals,
                     .world_from_object = AFFINE_IDENTITY};
}

/* [(copy * steps + step) * vertex_count + i]; NULL if memory runs out. */
static Vertex *write_copies(const Snapshot *snapshot, const CachedSurface *cached, const Affine *transforms,
                            size_t steps, Arena *arena)
{
    const CacheData *data = cached->mesh;
    size_t count = data->mesh.vertex_count;
    size_t copies = cached_surface_copies(cached);
    bool deforms = vertices_move(snapshot, cached);
    Vertex *vertices = ARENA_NEW(arena, Vertex, copies * steps * count);
    Vec3 *sampled = NEW(Vec3, deforms ? 2 * count : 0);
    for (size_t step = 0; vertices && sampled && step < steps; step++) {
        Surface surface = surface_of(data, cached->node);
        double offset = pose_at(snapshot, step, steps)->frame - snapshot->frame;
        if (deforms) {
            cache_sample(&data->positions, offset, 0, count, (float *)sampled);
            surface.positions = sampled;
        }
        if (deforms && surface.normals) {
            cache_sample(&data->normals, offset, 0, count, (float *)(sampled + count));
            surface.normals = sampled + count;
        }
        for (size_t at = step; at < copies * steps; at += steps) {
            render_object_write_vertices(&surface, &transforms[at], vertices + at * count);
        }
    }
    vertices = sampled ? vertices : NULL;
    free(sampled);
    return vertices;
}

static KeptGeometry *begin_kept(const CachePlacer *placer, const CacheData *mesh)
{
    KeptGeometry *kept = NEW(KeptGeometry, 1);
    if (kept) {
        *kept = (KeptGeometry){.serial = ++placer->cached->last_serial, .mesh = cache_hold(mesh)};
    }
    return kept;
}

/* A prototype that is not yet built, beside others. */
typedef struct {
    const TraceDevice *device;
    KeptGeometry *kept;
    tw_error error;
} PrototypeBuild;

static void build_prototype(void *builds, size_t index, int worker)
{
    (void)worker;
    PrototypeBuild *build = (PrototypeBuild *)builds + index;
    KeptGeometry *kept = build->kept;
    const Mesh *mesh = &kept->mesh->mesh;
    kept->vertices = ARENA_NEW(&kept->arena, Vertex, mesh->vertex_count);
    if (!kept->vertices) {
        (void)fail_memory(&build->error);
        return;
    }
    const Surface surface = surface_of(kept->mesh, NONE);
    render_object_write_vertices(&surface, NULL, kept->vertices);
    const RenderObject object = {
        .triangles = mesh->triangles, .vertices = kept->vertices, .mesh = mesh, .seen_by = ~0u};
    const TraceShape shape = render_object_shape(&object, 0, 1);
    (void)bvh_update(&kept->bvh, build->device, &shape, 1, &build->error);
}

static RenderObject describe_cached(const CachePlacer *placer, const CachedSurface *cached)
{
    const Surface surface = surface_of(cached->mesh, cached->node);
    return render_object_describe(placer->snapshot->pose, placer->material_table, &surface, NULL);
}

/* Builds those that the frame's instances lack, side by side. After a failure nothing is kept, since some
 * would be empty. */
static bool build_prototypes(const CachePlacer *placer, CachedMeshUse *const *uses)
{
    const CachedSurfaces *surfaces = &placer->snapshot->cached_surfaces;
    RetainedSet *set = &placer->cached->kept;
    ARRAY(PrototypeBuild) builds = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < surfaces->count; i++) {
        const CachedSurface *surface = &surfaces->items[i];
        if (uses[i]->is_instance && cached_surface_copies(surface) > 0 &&
            describe_cached(placer, surface).seen_by && !retained_find(set, surface->mesh->hash)) {
            KeptGeometry *kept = begin_kept(placer, surface->mesh);
            ok = (kept && retained_add(set, surface->mesh->hash, kept, release_kept) &&
                  ARRAY_PUSH(&builds, (PrototypeBuild){.device = placer->device, .kept = kept})) ||
                 fail_memory(placer->error);
        }
    }
    pool_for(placer->device->pool, ok ? builds.count : 0, build_prototype, builds.items);
    for (size_t i = 0; ok && i < builds.count; i++) {
        ok = builds.items[i].error.status == TW_OK;
        if (!ok && placer->error) {
            *placer->error = builds.items[i].error;
        }
    }
    free(builds.items);
    if (!ok) {
        retained_free(set);
    }
    return ok;
}

static bool fill_placed(const CachePlacer *placer, const CachedSurface *surface, bool is_instance,
                        size_t steps, Arena *arena, KeptGeometry *placed)
{
    placed->transforms = place_copies(placer->snapshot, surface, steps, arena);
    if (placed->transforms && !is_instance) {
        placed->vertices = write_copies(placer->snapshot, surface, placed->transforms, steps, arena);
    }
    return placed->transforms && (is_instance || placed->vertices);
}

/* The place of a surface that is the same in every frame; NULL if memory runs out. */
static const KeptGeometry *place_still(const CachePlacer *placer, const CachedSurface *surface,
                                       const KeptGeometry *prototype)
{
    const uint64_t facts[] = {(uint64_t)surface->node, prototype ? prototype->serial : 0};
    Hash key = surface->mesh->hash;
    HASH_ADD(&key, facts);
    if (surface->instances) {
        HASH_ADD(&key, surface->instances->hash);
    }
    KeptGeometry *kept = retained_find(&placer->cached->kept, key);
    if (kept) {
        return kept;
    }
    kept = begin_kept(placer, surface->mesh);
    if (kept && !fill_placed(placer, surface, prototype != NULL, 1, &kept->arena, kept)) {
        release_kept(kept);
        return NULL;
    }
    return kept && retained_add(&placer->cached->kept, key, kept, release_kept) ? kept : NULL;
}

/* Rays are carried into an instance, so one that is flattened cannot be traced. */
static bool can_invert(const Affine *transforms, size_t steps)
{
    bool can = true;
    for (size_t step = 0; step < steps; step++) {
        can &= isnormal(affine_determinant(&transforms[step]));
    }
    return can;
}

static void push_copies(RenderObjects *objects, RenderObject object, const KeptGeometry *placed,
                        size_t copies, size_t frame_step, size_t steps)
{
    for (size_t copy = 0; copy < copies; copy++) {
        const Affine *transforms = &placed->transforms[copy * steps];
        object.particle = (uint32_t)copy;
        object.placement = &transforms[steps > 1 ? frame_step : 0];
        object.flags &= ~OBJECT_MIRRORED;
        object.flags |= affine_determinant(object.placement) < 0 ? OBJECT_MIRRORED : 0;
        object.world_from_object = transforms;
        if (!(object.flags & OBJECT_INSTANCE)) {
            object.vertices = placed->vertices + copy * steps * object.mesh->vertex_count;
        }
        if (!(object.flags & OBJECT_INSTANCE) || can_invert(transforms, steps)) {
            objects->items[objects->count++] = object;
        }
    }
}

static bool add_surface(const CachePlacer *placer, const CachedSurface *cached, bool is_instance)
{
    const Snapshot *snapshot = placer->snapshot;
    RenderObject object = describe_cached(placer, cached);
    size_t copies = cached_surface_copies(cached);
    if (!object.seen_by || copies == 0) {
        return true;
    }
    const KeptGeometry *prototype =
        is_instance ? retained_find(&placer->cached->kept, cached->mesh->hash) : NULL;
    bool moves = transforms_move(snapshot, cached) || (!is_instance && vertices_move(snapshot, cached));
    size_t steps = moves ? (size_t)snapshot->motion_step_count : 1;
    KeptGeometry passing = {0};
    const KeptGeometry *placed = &passing;
    if (cached->is_still && !moves) {
        placed = place_still(placer, cached, prototype);
    } else if (!fill_placed(placer, cached, is_instance, steps, placer->arena, &passing)) {
        placed = NULL;
    }
    if (!placed || !ARRAY_RESERVE(placer->objects, placer->objects->count + copies)) {
        return fail_memory(placer->error);
    }
    object.flags |= (moves ? OBJECT_MOVING : 0) | (prototype ? OBJECT_INSTANCE : 0);
    object.vertices = prototype ? prototype->vertices : NULL;
    object.prototype = prototype ? &prototype->bvh : NULL;
    object.instance_attributes = cached->instances ? &cached->instances->attributes : NULL;
    object.serial = placed->serial;
    push_copies(placer->objects, object, placed, copies, (size_t)snapshot->frame_step, steps);
    return true;
}

/* Gives each surface the use of its mesh, which the surfaces with the same files share. */
static bool count_uses(const CachePlacer *placer, CachedMeshUse **uses)
{
    const CachedSurfaces *surfaces = &placer->snapshot->cached_surfaces;
    NameMap firsts = {0};
    CachedMeshUse *own = ARENA_NEW(placer->arena, CachedMeshUse, surfaces->count);
    char *keys = arena_new(placer->arena, surfaces->count, HASH_TEXT_SIZE);
    bool ok = own && keys;
    for (size_t i = 0; ok && i < surfaces->count; i++) {
        const CachedSurface *surface = &surfaces->items[i];
        char *key = &keys[i * HASH_TEXT_SIZE];
        hash_format(surface->mesh->hash, key);
        int32_t first = name_map_get(&firsts, key);
        ok = first != NONE || name_map_put(&firsts, key, (int32_t)i);
        uses[i] = &own[first == NONE ? i : (size_t)first];
        size_t copies = cached_surface_copies(surface);
        bool is_one_free =
            first == NONE && copies > 0 &&
            (vertices_move(placer->snapshot, surface) || !transforms_move(placer->snapshot, surface));
        uses[i]->copied += (copies - is_one_free) * surface->mesh->mesh.triangle_count;
    }
    name_map_free(&firsts);
    return ok;
}

bool cached_objects_add(CachedObjects *cached, RenderObjects *objects, const TraceDevice *device,
                        const Snapshot *snapshot, const MaterialTable *material_table, Arena *arena,
                        tw_error *error)
{
    const CachePlacer placer = {cached, objects, device, snapshot, material_table, arena, error};
    const CachedSurfaces *surfaces = &snapshot->cached_surfaces;
    CachedMeshUse **uses = ARENA_NEW(arena, CachedMeshUse *, surfaces->count);
    bool ok = (uses && count_uses(&placer, uses)) || fail_memory(error);
    size_t total = 0;
    for (size_t i = 0; ok && i < surfaces->count; i++) {
        CachedMeshUse *use = uses[i];
        if (!use->is_decided) {
            use->is_decided = true;
            use->is_instance = vertices_move(snapshot, &surfaces->items[i])
                                   ? use->copied > 0 && total + use->copied > MOST_COPIED_TO_DEFORM
                                   : use->copied > MOST_COPIED_FOR_A_MESH ||
                                         (use->copied > 0 && total + use->copied > MOST_COPIED_IN_ALL);
            total += use->is_instance ? 0 : use->copied;
        }
    }
    ok = ok && build_prototypes(&placer, uses);

    /* Single meshes come first, so that they keep their numbers while instances come and go. */
    for (int has_instances = 0; has_instances < 2; has_instances++) {
        for (size_t i = 0; ok && i < surfaces->count; i++) {
            const CachedSurface *surface = &surfaces->items[i];
            ok = (surface->instances != NULL) != has_instances ||
                 add_surface(&placer, surface, uses[i]->is_instance);
        }
    }
    retained_sweep(&cached->kept);
    return ok;
}
