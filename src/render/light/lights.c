/* Gathering the lights of a frame. */
#include "render/light/lights.h"

#include <string.h>

#include "base/pool_ranges.h"

/* Emissive objects beyond this many primitives still give light, but only bounce rays find it. */
enum {
    MOST_EMISSIVE_PRIMITIVES = 1 << 23
};

typedef struct {
    Lights *lights;
    const Geometry *geometry;
    const MaterialTable *material_table;
} LightCollector;

static int motion_steps_of(const LightCollector *collector, const RenderObject *object)
{
    return object->flags & OBJECT_MOVING ? collector->geometry->motion_step_count : 1;
}

/* A ball's intensity is its radiance times the area of its outline. */
static LightNode sphere_bound(const RenderObject *object, size_t index, int motion_steps)
{
    const PointCloud *point_cloud = object->point_cloud;
    Vec4 middle = point_cloud->spheres[(size_t)(motion_steps / 2) * point_cloud->count + index];
    LightNode node = {.center = {middle.x, middle.y, middle.z}, .spread = 1, .gain = 1};
    for (int motion_step = 0; motion_step < motion_steps; motion_step++) {
        Vec4 sphere = point_cloud->spheres[(size_t)motion_step * point_cloud->count + index];
        node.radius =
            max_float(node.radius, sphere.w + vec3_distance(vec3(sphere.x, sphere.y, sphere.z), node.center));
        node.intensity += PI_F * sphere.w * sphere.w / (float)motion_steps;
    }
    return node;
}

/* Writes the corners, and returns the normal times the area. */
static Vec3 triangle_at(const RenderObject *object, size_t index, int motion_step, Vec3 corners[3])
{
    for (size_t i = 0; i < 3; i++) {
        size_t vertex = object->triangles[3 * index + i];
        corners[i] =
            object->flags & OBJECT_INSTANCE
                ? affine_point(&object->world_from_object[motion_step], object->vertices[vertex].position)
                : object->vertices[(size_t)motion_step * object->mesh->vertex_count + vertex].position;
    }
    return vec3_scale(vec3_cross(vec3_sub(corners[1], corners[0]), vec3_sub(corners[2], corners[0])), 0.5f);
}

static LightNode triangle_bound(const RenderObject *object, size_t index, int motion_steps)
{
    Vec3 corners[3];
    LightNode node = {.axis = vec3_normalize(triangle_at(object, index, motion_steps / 2, corners)),
                      .gain = -1};
    node.center = vec3_scale(vec3_add(vec3_add(corners[0], corners[1]), corners[2]), 1.0f / 3);
    for (int motion_step = 0; motion_step < motion_steps; motion_step++) {
        Vec3 across = triangle_at(object, index, motion_step, corners);
        node.intensity += vec3_length(across) / (float)motion_steps;
        node.spread = max_float(node.spread, vec3_distance(vec3_normalize(across), node.axis));
        for (int i = 0; i < 3; i++) {
            node.radius = max_float(node.radius, vec3_distance(corners[i], node.center));
        }
    }
    return node;
}

static float radiance_of(const LightCollector *collector, const RenderObject *object, size_t primitive)
{
    float radiance =
        collector->material_table->materials[render_object_material(object, primitive)].mean_emission;
    size_t particle = render_object_particle(object, primitive);
    if (object->point_cloud && object->point_cloud->glows) {
        radiance *= object->point_cloud->glows[particle];
    }
    if (object->point_cloud && object->point_cloud->tints) {
        Vec4 tint = object->point_cloud->tints[particle];
        radiance *= (tint.x + tint.y + tint.z) / 3 * tint.w;
    }
    return radiance;
}

static LightNode bound_of(const void *context, LightSource source)
{
    const LightCollector *collector = context;
    size_t primitive = (size_t)source.primitive;
    if (source.object == NONE) {
        int motion_steps = collector->lights->lamp_motion_steps;
        return lamp_bound(&collector->lights->lamps[primitive * (size_t)motion_steps], motion_steps);
    }
    const RenderObject *object = &collector->geometry->objects.items[source.object];
    int motion_steps = motion_steps_of(collector, object);
    LightNode node = object->flags & OBJECT_SPHERES ? sphere_bound(object, primitive, motion_steps)
                                                    : triangle_bound(object, primitive, motion_steps);
    node.intensity *= radiance_of(collector, object, primitive);
    return node;
}

static bool gives_light(const LightCollector *collector, LightSource source)
{
    LightNode node = bound_of(collector, source);
    return node.intensity > 0 && isfinite(node.intensity * node.radius) && vec3_is_finite(node.center);
}

static bool lamps_change(const Snapshot *snapshot)
{
    for (size_t i = 0; snapshot->motion_step_count > 1 && i < snapshot->pose->parts.lights.count; i++) {
        Lamp middle = lamp_of(snapshot->pose, i);
        for (int motion_step = 0; motion_step < snapshot->motion_step_count; motion_step++) {
            Lamp other = lamp_of(snapshot->motion_steps[motion_step], i);
            if (!hash_equal(hash_bytes(&other, sizeof other), hash_bytes(&middle, sizeof middle))) {
                return true;
            }
        }
    }
    return false;
}

static void add_sun(Lights *lights, Sun sun)
{
    if (sun.brightness > 0) {
        lights->suns[lights->sun_count++] = sun;
        lights->has_wide_sun |= sun.cap > 0;
        lights->sun_flags |= sun.flags;
    }
}

static bool compile_factors(Lights *lights, const EmissionCompiler *compiler)
{
    const Parts *parts = &compiler->shaders->pose->parts;
    for (size_t i = 0; i < parts->lights.count; i++) {
        const Light *light = &parts->lights.items[i];
        lights->factors[i] = (EmissionFactor){.constant = {1, 1, 1}};
        if ((light->graph.roots || light->ies) && !emission_of_lamp(compiler, light, &lights->factors[i])) {
            return false;
        }
    }
    return true;
}

/* Fills in the suns and lamps, and lists the lamps as sources. Returns their number. */
static size_t gather_lamps(const LightCollector *collector, const Snapshot *snapshot, Isa isa,
                           LightSource *sources)
{
    Lights *lights = collector->lights;
    size_t count = 0;
    for (size_t i = 0; i < snapshot->pose->parts.lights.count; i++) {
        if (snapshot->pose->parts.lights.items[i].type == LIGHT_SUN) {
            Sun sun = sun_of(snapshot->pose, i);
            sun_apply_factor(&sun, &lights->factors[i], isa);
            add_sun(lights, sun);
            continue;
        }
        Lamp *motion_steps = &lights->lamps[i * (size_t)lights->lamp_motion_steps];
        for (int motion_step = 0; motion_step < lights->lamp_motion_steps; motion_step++) {
            motion_steps[motion_step] = lamp_of(snapshot->motion_steps[motion_step], i);
        }
        lamp_apply_factor(motion_steps, lights->lamp_motion_steps, &lights->factors[i], isa);
        LightSource source = {NONE, (int32_t)i};
        if (gives_light(collector, source)) {
            sources[count++] = source;
            for (int motion_step = 0; motion_step < lights->lamp_motion_steps; motion_step++) {
                lights->lamp_flags |= motion_steps[motion_step].flags;
            }
            lights->has_other_bulbs |= motion_steps->shape != LAMP_BALL && !lamp_is_flat(motion_steps);
            lights->wide_lamp_count += lamp_has_size(&motion_steps[lights->lamp_motion_steps / 2]);
        }
    }
    return count;
}

/* Gives each emissive object its room in the ranks, and returns the total. */
static size_t reserve_ranks(int32_t *first_ranks, const Geometry *geometry)
{
    size_t total = 0;
    for (size_t i = 0; i < geometry->objects.count; i++) {
        const RenderObject *object = &geometry->objects.items[i];
        bool is_light = object->flags & OBJECT_EMITS && object->seen_by & RAY_BOUNCE &&
                        total + render_object_primitive_count(object) <= MOST_EMISSIVE_PRIMITIVES;
        first_ranks[i] = is_light ? (int32_t)total : NONE;
        total += is_light ? render_object_primitive_count(object) : 0;
    }
    return total;
}

typedef struct {
    const LightCollector *collector;
    LightSource *sources;
} SourceCandidates;

static void mark_dark_sources(const void *context, uint32_t first, uint32_t end)
{
    const SourceCandidates *candidates = context;
    for (LightSource *source = candidates->sources + first; source < candidates->sources + end; source++) {
        source->primitive = gives_light(candidates->collector, *source) ? source->primitive : NONE;
    }
}

static size_t gather_primitives(const LightCollector *collector, Pool *pool, LightSource *sources)
{
    uint32_t listed = 0;
    for (size_t i = 0; i < collector->geometry->objects.count; i++) {
        bool is_light = collector->lights->first_ranks[i] != NONE;
        size_t primitives =
            is_light ? render_object_primitive_count(&collector->geometry->objects.items[i]) : 0;
        for (size_t primitive = 0; primitive < primitives; primitive++) {
            sources[listed++] = (LightSource){(int32_t)i, (int32_t)primitive};
        }
    }
    pool_for_ranges(pool, listed, mark_dark_sources, &(SourceCandidates){collector, sources});
    size_t count = 0;
    for (uint32_t i = 0; i < listed; i++) {
        sources[count] = sources[i];
        count += sources[i].primitive != NONE;
    }
    return count;
}

bool lights_build(Lights *lights, const Snapshot *snapshot, const Geometry *geometry,
                  const MaterialTable *material_table, const Sky *sky, const EmissionCompiler *compiler)
{
    Arena *arena = compiler->shaders->arena;
    size_t lamp_count = snapshot->pose->parts.lights.count;
    *lights = (Lights){.lamp_motion_steps = lamps_change(snapshot) ? snapshot->motion_step_count : 1,
                       .suns = ARENA_NEW(arena, Sun, lamp_count + 1),
                       .factors = ARENA_NEW(arena, EmissionFactor, lamp_count),
                       .first_ranks = ARENA_NEW(arena, int32_t, geometry->objects.count)};
    lights->lamps = ARENA_NEW(arena, Lamp, lamp_count * (size_t)lights->lamp_motion_steps);
    size_t rank_count = lights->first_ranks ? reserve_ranks(lights->first_ranks, geometry) : 0;
    lights->ranks = ARENA_NEW(arena, int32_t, rank_count);
    LightSource *sources = ARENA_NEW(arena, LightSource, lamp_count + rank_count);
    if (!lights->suns || !lights->first_ranks || !lights->lamps || !lights->ranks || !sources ||
        !lights->factors) {
        return fail_memory(compiler->shaders->error);
    }
    if (!compile_factors(lights, compiler)) {
        return false;
    }
    add_sun(lights, sky->disc);
    LightCollector collector = {lights, geometry, material_table};
    size_t count = gather_lamps(&collector, snapshot, compiler->isa, sources);
    Pool *pool = compiler->shaders->pool;
    count += gather_primitives(&collector, pool, sources + count);
    if (!light_tree_build(&lights->tree, sources, count, bound_of, &collector, pool, arena)) {
        return fail_memory(compiler->shaders->error);
    }
    memset(lights->ranks, NONE, rank_count * sizeof *lights->ranks);
    for (size_t rank = 0; rank < count; rank++) {
        if (sources[rank].object != NONE) {
            lights->ranks[lights->first_ranks[sources[rank].object] + sources[rank].primitive] =
                (int32_t)rank;
        }
    }
    return true;
}
