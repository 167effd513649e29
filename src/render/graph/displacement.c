/* True displacement: moving the vertices of a frame's objects by their materials' graphs. Vertices that lie
 * at one place move as one, so that seams and sharp edges stay closed. */
#include <string.h>

#include "base/integer.h"
#include "math/elementary.h"
#include "render/graph/graph_objects.h"
#include "render/graph/graph_probes.h"
#include "scene/limits.h"

enum {
    PROBES_FOR_A_TASK = 2048
};

/* One object at one motion step. */
typedef struct {
    const RenderFrame *frame;
    const RenderObject *object;
    int32_t index;
    float time;
    const Vertex *before;
    Vertex *after;

    /* For each vertex. */
    uint32_t *same_place;  /* the first vertex that lies where it does */
    uint32_t *same_normal; /* the first that also has its normal */
    int32_t *probe_of;     /* of a first vertex; NONE where nothing displaces it */
    Vec3 *normals;

    GraphProbe *probes;
    int probe_count;
} DisplacementJob;

static bool are_equal(Vec3 a, Vec3 b)
{
    return a.x == b.x && a.y == b.y && a.z == b.z;
}

static bool find_equals(const Vertex *vertices, uint32_t count, bool by_normal, uint32_t *firsts)
{
    size_t size = 2 * (size_t)count + 1;
    uint32_t *slots = NEW(uint32_t, size); /* one more than a vertex */
    for (uint32_t i = 0; slots && i < count; i++) {
        const Vec3 key[] = {vec3_add(vertices[i].position, vec3(0, 0, 0)),
                            by_normal ? vec3_add(vertices[i].normal, vec3(0, 0, 0)) : vec3(0, 0, 0)};
        size_t at = hash_bytes(key, sizeof key).low % size;
        while (slots[at] && !(are_equal(vertices[slots[at] - 1].position, key[0]) &&
                              (!by_normal || are_equal(vertices[slots[at] - 1].normal, key[1])))) {
            at = (at + 1) % size;
        }
        slots[at] = slots[at] ? slots[at] : i + 1;
        firsts[i] = slots[at] - 1;
    }
    bool ok = slots != NULL;
    free(slots);
    return ok;
}

static const MaterialGraph *graph_at(const DisplacementJob *job, size_t triangle)
{
    return &job->frame->graphs.materials[render_object_material(job->object, triangle)];
}

static Vec3 face_normal(const DisplacementJob *job, const Vertex *vertices, const uint32_t *corners)
{
    Vec3 first = vertices[corners[0]].position;
    Vec3 across = vec3_cross(vec3_sub(vertices[corners[1]].position, first),
                             vec3_sub(vertices[corners[2]].position, first));
    bool is_turned = (job->object->flags & (OBJECT_MIRRORED | OBJECT_INSTANCE)) == OBJECT_MIRRORED;
    return vec3_scale(vec3_normalize(across), is_turned ? -1 : 1);
}

static float corner_angle(const Vertex *vertices, const uint32_t *corners, int corner)
{
    Vec3 at = vertices[corners[corner]].position;
    Vec3 first = vec3_normalize(vec3_sub(vertices[corners[(corner + 1) % 3]].position, at));
    Vec3 second = vec3_normalize(vec3_sub(vertices[corners[(corner + 2) % 3]].position, at));
    return (float)portable_acos(clamp_float(vec3_dot(first, second), -1, 1));
}

/* A place is probed on the first triangle that displaces it, with the mean of the normals around it. */
static void place_probes(DisplacementJob *job)
{
    const Mesh *mesh = job->object->mesh;
    memset(job->probe_of, NONE, mesh->vertex_count * sizeof *job->probe_of);
    memset(job->normals, 0, mesh->vertex_count * sizeof *job->normals);
    job->probe_count = 0;
    for (size_t triangle = 0; triangle < mesh->triangle_count; triangle++) {
        const uint32_t *corners = &mesh->triangles[3 * triangle];
        Vec3 flat = face_normal(job, job->before, corners);
        for (int corner = 0; corner < 3; corner++) {
            uint32_t place = job->same_place[corners[corner]];
            Vec3 own = job->before[corners[corner]].normal;
            job->normals[place] =
                vec3_dot(own, own) > 0
                    ? vec3_add(job->normals[place], own)
                    : vec3_add_scaled(job->normals[place], flat, corner_angle(job->before, corners, corner));
            if (job->probe_of[place] == NONE && graph_at(job, triangle)->programs[PURPOSE_DISPLACEMENT] &&
                vec3_dot(flat, flat) > 0) {
                job->probe_of[place] = job->probe_count;
                job->probes[job->probe_count++] =
                    (GraphProbe){.object = job->index,
                                 .primitive = (int32_t)triangle,
                                 .barycentric = {corner == 1 ? 1 : 0, corner == 2 ? 1 : 0}};
            }
        }
    }
}

static void run_probes(void *context, size_t task, int worker)
{
    (void)worker;
    const DisplacementJob *job = context;
    int first = (int)task * PROBES_FOR_A_TASK;
    PICK_KERNEL(graph_probe, job->frame->isa)
    (job->frame, PURPOSE_DISPLACEMENT, job->time, job->probes + first,
     min_int(job->probe_count - first, PROBES_FOR_A_TASK));
}

static void move_vertices(DisplacementJob *job, const Affine *world_from_vertices, Pool *pool)
{
    const float FARTHEST = (float)SCENE_MOST_MAGNITUDE;
    const Affine for_normals = affine_for_normals(world_from_vertices);
    const Affine vertices_from_world = affine_inverse(world_from_vertices);
    uint32_t count = job->object->mesh->vertex_count;
    for (uint32_t i = 0; i < count; i++) {
        if (job->probe_of[i] != NONE) {
            job->probes[job->probe_of[i]].normal =
                vec3_normalize(affine_vector(&for_normals, job->normals[i]));
        }
    }
    pool_for(pool, (size_t)(job->probe_count + PROBES_FOR_A_TASK - 1) / PROBES_FOR_A_TASK, run_probes, job);
    for (uint32_t i = 0; i < count; i++) {
        int32_t probe = job->probe_of[job->same_place[i]];
        job->after[i] = job->before[i];
        Vec3 offset =
            probe == NONE ? vec3(0, 0, 0) : affine_vector(&vertices_from_world, job->probes[probe].result);
        if (vec3_is_finite(offset) && vec3_length(offset) < FARTHEST) {
            job->after[i].position = vec3_add(job->before[i].position, offset);
        }
    }
}

/* Where the displacement is a bump too, that bump gives the new normal. */
static void renew_normals(const DisplacementJob *job)
{
    const Mesh *mesh = job->object->mesh;
    memset(job->normals, 0, mesh->vertex_count * sizeof *job->normals);
    for (size_t triangle = 0; triangle < mesh->triangle_count; triangle++) {
        const MaterialGraph *graph = graph_at(job, triangle);
        if (graph->programs[PURPOSE_DISPLACEMENT] && !graph->programs[PURPOSE_FINE_BUMP]) {
            const uint32_t *corners = &mesh->triangles[3 * triangle];
            Vec3 flat = face_normal(job, job->after, corners);
            for (int corner = 0; corner < 3; corner++) {
                Vec3 *total = &job->normals[job->same_normal[corners[corner]]];
                *total = vec3_add(*total, flat);
            }
        }
    }
    for (uint32_t i = 0; i < mesh->vertex_count; i++) {
        Vec3 total = job->normals[job->same_normal[i]];
        if (vec3_dot(total, total) > 0 && vec3_dot(job->before[i].normal, job->before[i].normal) > 0) {
            job->after[i].normal = vec3_normalize(total);
        }
    }
}

/* The object's new vertices, in the layout of its old ones. NULL when memory runs out. */
static Vertex *displace(const RenderFrame *frame, int32_t index, Arena *arena, Pool *pool)
{
    const RenderObject *object = &frame->geometry->objects.items[index];
    uint32_t count = object->mesh->vertex_count;
    bool is_instance = object->flags & OBJECT_INSTANCE;
    int steps = object->flags & OBJECT_MOVING && !is_instance ? frame->geometry->motion_step_count : 1;
    Vertex *vertices = ARENA_NEW(arena, Vertex, (size_t)steps * count);
    DisplacementJob job = {.frame = frame,
                           .object = object,
                           .index = index,
                           .same_place = NEW(uint32_t, count),
                           .same_normal = NEW(uint32_t, count),
                           .probe_of = NEW(int32_t, count),
                           .normals = NEW(Vec3, count),
                           .probes = NEW(GraphProbe, count)};
    bool ok = vertices && job.same_place && job.same_normal && job.probe_of && job.normals && job.probes &&
              find_equals(object->vertices, count, false, job.same_place) &&
              find_equals(object->vertices, count, true, job.same_normal);
    const Affine identity = AFFINE_IDENTITY;
    for (int step = 0; ok && step < steps; step++) {
        job.time = steps > 1 ? (float)step / (float)(steps - 1) : 0;
        job.before = object->vertices + (size_t)step * count;
        job.after = vertices + (size_t)step * count;
        place_probes(&job);
        move_vertices(&job, is_instance ? object->world_from_object : &identity, pool);
        renew_normals(&job);
    }
    free(job.same_place);
    free(job.same_normal);
    free(job.probe_of);
    free(job.normals);
    free(job.probes);
    return ok ? vertices : NULL;
}

/* The instances of a mesh that have the same materials share what the first of them gives, as in Cycles. */
typedef struct {
    const Vertex *vertices;
    Bvh bvh;
} DisplacedPrototype;

static void release_prototype(void *item)
{
    bvh_free(&((DisplacedPrototype *)item)->bvh);
    free(item);
}

static const DisplacedPrototype *prototype_for(const RenderFrame *frame, Geometry *geometry, int32_t index,
                                               Arena *arena, tw_error *error)
{
    RenderObject object = geometry->objects.items[index];
    const uintptr_t facts[] = {(uintptr_t)object.vertices, (uintptr_t)object.materials,
                               (uintptr_t)object.material};
    Hash key = hash_bytes(facts, sizeof facts);
    DisplacedPrototype *prototype = retained_find(&geometry->displaced, key);
    if (prototype) {
        return prototype;
    }
    prototype = NEW(DisplacedPrototype, 1);
    bool ok = prototype && retained_add(&geometry->displaced, key, prototype, release_prototype);
    object.vertices = ok ? displace(frame, index, arena, geometry->device.pool) : NULL;
    if (!object.vertices) {
        (void)fail_memory(error);
        return NULL;
    }
    prototype->vertices = object.vertices;
    object.flags = 0;
    object.seen_by = ~0u;
    const TraceShape shape = render_object_shape(&object, 0, 1);
    return bvh_update(&prototype->bvh, &geometry->device, &shape, 1, error) ? prototype : NULL;
}

static bool displace_object(const RenderFrame *frame, Geometry *geometry, int32_t index, Arena *arena,
                            tw_error *error)
{
    RenderObject *object = &geometry->objects.items[index];
    if (object->flags & OBJECT_INSTANCE) {
        const DisplacedPrototype *prototype = prototype_for(frame, geometry, index, arena, error);
        if (prototype) {
            object->vertices = prototype->vertices;
            object->prototype = &prototype->bvh;
        }
        return prototype != NULL;
    }
    object->vertices = displace(frame, index, arena, geometry->device.pool);
    return object->vertices || fail_memory(error);
}

bool graph_displace_objects(RenderFrame *frame, Geometry *geometry, Arena *arena, tw_error *error)
{
    retained_free(&geometry->displaced);
    if (!(frame->material_table.features & MATERIAL_DISPLACED)) {
        return true;
    }
    size_t count = geometry->objects.count;
    int32_t *undisplaced = frame->graphs.undisplaced = ARENA_NEW(arena, int32_t, count);
    bool ok = undisplaced || fail_memory(error);
    for (size_t i = 0; ok && i < count; i++) {
        RenderObject before = geometry->objects.items[i];
        undisplaced[i] = (int32_t)i;
        if (before.seen_by && before.flags & OBJECT_DISPLACED) {
            before.seen_by = 0;
            undisplaced[i] = (int32_t)geometry->objects.count;
            ok = displace_object(frame, geometry, (int32_t)i, arena, error) &&
                 (ARRAY_PUSH(&geometry->objects, before) || fail_memory(error));
        }
    }
    return ok;
}
