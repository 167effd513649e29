/* Gathering the lights of a frame. */
#include "render/lights.h"

#include <string.h>

/* Glowing bodies beyond this many primitives still give light, but only bounce rays find it. */
enum {
    MOST_GLOWING_PRIMITIVES = 1 << 23
};

typedef struct {
    Lights *lights;
    const Geometry *geometry;
    const Palette *palette;
} Gathering;

static int moments_of(const Gathering *gathering, const Body *body)
{
    return body->flags & BODY_MOVING ? gathering->geometry->moment_count : 1;
}

/* A ball's intensity is its radiance times the area of its outline. */
static LightNode sphere_bound(const Body *body, size_t index, int moments)
{
    const Swarm *swarm = body->swarm;
    Vec4 middle = swarm->spheres[(size_t)(moments / 2) * swarm->count + index];
    LightNode node = {.center = {middle.x, middle.y, middle.z}, .spread = 1, .gain = 1};
    for (int moment = 0; moment < moments; moment++) {
        Vec4 sphere = swarm->spheres[(size_t)moment * swarm->count + index];
        node.radius =
            max_float(node.radius, sphere.w + vec3_distance(vec3(sphere.x, sphere.y, sphere.z), node.center));
        node.intensity += PI_F * sphere.w * sphere.w / (float)moments;
    }
    return node;
}

/* Writes the corners, and returns the normal times the area. */
static Vec3 triangle_at(const Body *body, size_t index, int moment, Vec3 corners[3])
{
    for (size_t i = 0; i < 3; i++) {
        size_t vertex = body->triangles[3 * index + i];
        corners[i] = body->flags & BODY_INSTANCE
                         ? affine_point(&body->world_from_object[moment], body->vertices[vertex].position)
                         : body->vertices[(size_t)moment * body->mesh->vertex_count + vertex].position;
    }
    return vec3_scale(vec3_cross(vec3_sub(corners[1], corners[0]), vec3_sub(corners[2], corners[0])), 0.5f);
}

static LightNode triangle_bound(const Body *body, size_t index, int moments)
{
    Vec3 corners[3];
    LightNode node = {.axis = vec3_normalize(triangle_at(body, index, moments / 2, corners)), .gain = -1};
    node.center = vec3_scale(vec3_add(vec3_add(corners[0], corners[1]), corners[2]), 1.0f / 3);
    for (int moment = 0; moment < moments; moment++) {
        Vec3 across = triangle_at(body, index, moment, corners);
        node.intensity += vec3_length(across) / (float)moments;
        node.spread = max_float(node.spread, vec3_distance(vec3_normalize(across), node.axis));
        for (int i = 0; i < 3; i++) {
            node.radius = max_float(node.radius, vec3_distance(corners[i], node.center));
        }
    }
    return node;
}

static float radiance_of(const Gathering *gathering, const Body *body, size_t primitive)
{
    float radiance = gathering->palette->finishes[body_material(body, primitive)].mean_emission;
    size_t particle = body_particle(body, primitive);
    if (body->swarm && body->swarm->glows) {
        radiance *= body->swarm->glows[particle];
    }
    if (body->swarm && body->swarm->tints) {
        Vec4 tint = body->swarm->tints[particle];
        radiance *= (tint.x + tint.y + tint.z) / 3 * tint.w;
    }
    return radiance;
}

static LightNode bound_of(const void *context, LightSource source)
{
    const Gathering *gathering = context;
    size_t primitive = (size_t)source.primitive;
    if (source.body == NONE) {
        int moments = gathering->lights->lamp_moments;
        return lamp_bound(&gathering->lights->lamps[primitive * (size_t)moments], moments);
    }
    const Body *body = &gathering->geometry->bodies.items[source.body];
    int moments = moments_of(gathering, body);
    LightNode node = body->flags & BODY_SPHERES ? sphere_bound(body, primitive, moments)
                                                : triangle_bound(body, primitive, moments);
    node.intensity *= radiance_of(gathering, body, primitive);
    return node;
}

static bool gives_light(const Gathering *gathering, LightSource source)
{
    LightNode node = bound_of(gathering, source);
    return node.intensity > 0 && isfinite(node.intensity * node.radius) && vec3_is_finite(node.center);
}

static bool lamps_change(const Snapshot *snapshot)
{
    for (size_t i = 0; snapshot->moment_count > 1 && i < snapshot->pose->parts.lights.count; i++) {
        Lamp middle = lamp_of(snapshot->pose, i);
        for (int moment = 0; moment < snapshot->moment_count; moment++) {
            Lamp other = lamp_of(snapshot->moments[moment], i);
            if (!hash_equal(hash_bytes(&other, sizeof other), hash_bytes(&middle, sizeof middle))) {
                return true;
            }
        }
    }
    return false;
}

/* Fills in the suns and lamps, and lists the lamps as sources. Returns their number. */
static size_t gather_lamps(const Gathering *gathering, const Snapshot *snapshot, LightSource *sources)
{
    Lights *lights = gathering->lights;
    size_t count = 0;
    for (size_t i = 0; i < snapshot->pose->parts.lights.count; i++) {
        if (snapshot->pose->parts.lights.items[i].type == LIGHT_SUN) {
            Sun sun = sun_of(snapshot->pose, i);
            if (sun.brightness > 0) {
                lights->suns[lights->sun_count++] = sun;
                lights->has_wide_sun |= sun.cap > 0;
            }
            continue;
        }
        Lamp *moments = &lights->lamps[i * (size_t)lights->lamp_moments];
        for (int moment = 0; moment < lights->lamp_moments; moment++) {
            moments[moment] = lamp_of(snapshot->moments[moment], i);
        }
        LightSource source = {NONE, (int32_t)i};
        if (gives_light(gathering, source)) {
            sources[count++] = source;
            lights->wide_lamp_count += lamp_has_size(&moments[lights->lamp_moments / 2]);
        }
    }
    return count;
}

/* Gives each glowing body its room in the ranks, and returns the total. */
static size_t reserve_ranks(int32_t *first_ranks, const Geometry *geometry)
{
    size_t total = 0;
    for (size_t i = 0; i < geometry->bodies.count; i++) {
        const Body *body = &geometry->bodies.items[i];
        bool is_light = body->flags & BODY_EMITS && body->seen_by & RAY_BOUNCE &&
                        total + body_primitive_count(body) <= MOST_GLOWING_PRIMITIVES;
        first_ranks[i] = is_light ? (int32_t)total : NONE;
        total += is_light ? body_primitive_count(body) : 0;
    }
    return total;
}

static size_t gather_primitives(const Gathering *gathering, LightSource *sources)
{
    size_t count = 0;
    for (size_t i = 0; i < gathering->geometry->bodies.count; i++) {
        bool is_light = gathering->lights->first_ranks[i] != NONE;
        size_t primitives = is_light ? body_primitive_count(&gathering->geometry->bodies.items[i]) : 0;
        for (size_t primitive = 0; primitive < primitives; primitive++) {
            sources[count] = (LightSource){(int32_t)i, (int32_t)primitive};
            count += gives_light(gathering, sources[count]);
        }
    }
    return count;
}

bool lights_build(Lights *lights, const Snapshot *snapshot, const Geometry *geometry, const Palette *palette,
                  Arena *arena)
{
    size_t lamp_count = snapshot->pose->parts.lights.count;
    *lights = (Lights){.lamp_moments = lamps_change(snapshot) ? snapshot->moment_count : 1,
                       .suns = ARENA_NEW(arena, Sun, lamp_count),
                       .first_ranks = ARENA_NEW(arena, int32_t, geometry->bodies.count)};
    lights->lamps = ARENA_NEW(arena, Lamp, lamp_count * (size_t)lights->lamp_moments);
    size_t rank_count = lights->first_ranks ? reserve_ranks(lights->first_ranks, geometry) : 0;
    lights->ranks = ARENA_NEW(arena, int32_t, rank_count);
    LightSource *sources = ARENA_NEW(arena, LightSource, lamp_count + rank_count);
    if (!lights->suns || !lights->first_ranks || !lights->lamps || !lights->ranks || !sources) {
        return false;
    }
    Gathering gathering = {lights, geometry, palette};
    size_t count = gather_lamps(&gathering, snapshot, sources);
    count += gather_primitives(&gathering, sources + count);
    if (!light_tree_build(&lights->tree, sources, count, bound_of, &gathering, arena)) {
        return false;
    }
    memset(lights->ranks, NONE, rank_count * sizeof *lights->ranks);
    for (size_t rank = 0; rank < count; rank++) {
        if (sources[rank].body != NONE) {
            lights->ranks[lights->first_ranks[sources[rank].body] + sources[rank].primitive] = (int32_t)rank;
        }
    }
    return true;
}
