/* Meshes that are traced as instances. A ray pays for every instance that it enters, so a mesh is copied into
 * world space instead as long as the copies are cheap to store and to rebuild. */
#include "render/geometry/prototypes.h"

enum {
    MOST_COPIED_FOR_A_MESH = 150000, /* triangles, beyond its first use or rebuilt for each frame */
    MOST_COPIED_IN_ALL = 1000000
};

typedef struct {
    uintptr_t mesh;
    int32_t surface;
} MeshUse;

static int compare_uses(const void *first, const void *second)
{
    const MeshUse *a = first;
    const MeshUse *b = second;
    return a->mesh != b->mesh ? (a->mesh < b->mesh ? -1 : 1) : a->surface - b->surface;
}

/* A mesh that no frame shows must not change how the others are traced, or it would change their pixels. */
static bool never_shows(const Pose *pose, const Surface *surface)
{
    enum {
        MOST_ANCESTORS = 64
    };
    int32_t node = surface->node;
    for (int i = 0; i < MOST_ANCESTORS && node != NONE && !pose->visible[node]; i++) {
        if (!pose->parts.nodes.items[node].visible &&
            !pose_may_change(pose, PART_NODE, node, offsetof(Node, visible), sizeof(bool))) {
            return true;
        }
        node = pose->parts.nodes.items[node].parent;
    }
    return false;
}

static bool find_owners(int32_t *owners, const Pose *pose)
{
    MeshUse *uses = NEW(MeshUse, pose->surface_count);
    if (!uses) {
        return false;
    }
    size_t count = 0;
    for (size_t i = 0; i < pose->surface_count; i++) {
        owners[i] = (int32_t)i;
        if (pose->surfaces[i].motion != SURFACE_DEFORMING &&
            pose->surfaces[i].positions == pose->surfaces[i].mesh->positions &&
            !never_shows(pose, &pose->surfaces[i])) {
            uses[count++] = (MeshUse){(uintptr_t)pose->surfaces[i].mesh, (int32_t)i};
        }
    }
    qsort(uses, count, sizeof *uses, compare_uses);
    for (size_t i = 1; i < count; i++) {
        if (uses[i].mesh == uses[i - 1].mesh) {
            owners[uses[i].surface] = owners[uses[i - 1].surface];
        }
    }
    free(uses);
    return true;
}

bool prototypes_plan(Prototypes *prototypes, const Pose *pose)
{
    size_t count = pose->surface_count;
    prototypes_free(prototypes);
    prototypes->items = NEW(Prototype, count);
    prototypes->owners = NEW(int32_t, count);
    prototypes->is_instance = NEW(bool, count);
    size_t *copied = NEW(size_t, count);
    if (!prototypes->items || !prototypes->owners || !prototypes->is_instance || !copied ||
        !find_owners(prototypes->owners, pose)) {
        free(copied);
        prototypes_free(prototypes);
        return false;
    }
    prototypes->count = count;
    for (size_t i = 0; i < count; i++) {
        size_t owner = (size_t)prototypes->owners[i];
        bool is_copy = owner != i ||
                       (pose->surfaces[i].motion == SURFACE_RIGID && !never_shows(pose, &pose->surfaces[i]));
        copied[owner] += is_copy ? pose->surfaces[i].mesh->triangle_count : 0;
    }
    size_t total = 0;
    for (size_t i = 0; i < count; i++) {
        bool is_dear = copied[i] > MOST_COPIED_FOR_A_MESH || total + copied[i] > MOST_COPIED_IN_ALL;
        total += is_dear ? 0 : copied[i];
        prototypes->is_instance[i] = is_dear || prototypes->is_instance[prototypes->owners[i]];
    }
    free(copied);
    return true;
}

static void prototype_free(Prototype *prototype)
{
    bvh_free(&prototype->bvh);
    free(prototype->vertices);
    prototype->vertices = NULL;
}

const Prototype *prototypes_get(Prototypes *prototypes, const Pose *pose, size_t surface,
                                const TraceDevice *device, tw_error *error)
{
    const Surface *source = &pose->surfaces[surface];
    Prototype *prototype = &prototypes->items[prototypes->owners[surface]];
    if (prototype->vertices && (source->motion != SURFACE_DEFORMING || prototype->frame == pose->frame)) {
        return prototype;
    }
    free(prototype->vertices);
    prototype->frame = pose->frame;
    prototype->vertices = NEW(Vertex, source->mesh->vertex_count);
    if (!prototype->vertices) {
        (void)fail_memory(error);
        return NULL;
    }
    render_object_write_vertices(source, NULL, prototype->vertices);
    RenderObject object = {.triangles = source->mesh->triangles,
                           .vertices = prototype->vertices,
                           .mesh = source->mesh,
                           .seen_by = ~0u};
    TraceShape shape = render_object_shape(&object, 0, 1);
    if (!bvh_update(&prototype->bvh, device, &shape, 1, error)) {
        prototype_free(prototype);
        return NULL;
    }
    return prototype;
}

typedef struct {
    Prototypes *prototypes;
    const Pose *pose;
    const TraceDevice *device;
    ARRAY(size_t) surfaces;
} PrototypeBatch;

static void build_listed(void *context, size_t index, int worker)
{
    (void)worker;
    const PrototypeBatch *batch = context;
    tw_error ignored;
    (void)prototypes_get(batch->prototypes, batch->pose, batch->surfaces.items[index], batch->device,
                         &ignored);
}

void prototypes_build_visible(Prototypes *prototypes, const Pose *pose, const TraceDevice *device)
{
    PrototypeBatch batch = {prototypes, pose, device, {0}};
    for (size_t i = 0; i < prototypes->count; i++) {
        bool is_wanted = prototypes->is_instance[i] && (size_t)prototypes->owners[i] == i &&
                         !prototypes->items[i].vertices && pose->visible[pose->surfaces[i].node];
        if (is_wanted && !ARRAY_PUSH(&batch.surfaces, i)) {
            break;
        }
    }
    pool_for(device->pool, batch.surfaces.count, build_listed, &batch);
    free(batch.surfaces.items);
}

void prototypes_free(Prototypes *prototypes)
{
    for (size_t i = 0; i < prototypes->count; i++) {
        prototype_free(&prototypes->items[i]);
    }
    free(prototypes->items);
    free(prototypes->owners);
    free(prototypes->is_instance);
    *prototypes = (Prototypes){0};
}
