/* Completes liquid emitters, and gives those that flow together one time step. */
#include "load/physics/read_liquid.h"

/* A step is this share of √(spacing / gravity). What has fallen 50 spacings then goes two in a step. */
#define STEP_SHARE 0.2
#define LEAST_GRAVITY 9.81
#define LEAST_RADIUS 1e-5

/* The spacings that a particle may go in a step at the speed of its birth. */
#define BIRTH_TRAVEL 2.0

enum {
    MOST_CHOSEN_STEPS = 64
};

static int32_t steps_needed(const Settings *settings, const Emitter *emitter)
{
    double spacing = 2.0 * emitter->radius;
    double gravity = fmax(vec3_length(settings->gravity) * fabsf(emitter->gravity_scale), LEAST_GRAVITY);
    double speed = vec3_length(emitter->velocity) + fabsf(emitter->normal_speed);
    double per_second = fmax(sqrt(gravity / spacing) / STEP_SHARE, speed / (BIRTH_TRAVEL * spacing));
    return (int32_t)fmin(ceil(per_second / settings->frames.fps), MOST_CHOSEN_STEPS);
}

static void finish_liquid(SceneReader *reader, Emitter *emitter, const Json *json)
{
    const Parts *parts = &reader->scene->parts;
    const Json *liquid = json_get(json, "liquid");
    emitter->liquid.enabled =
        emitter->liquid.enabled || (liquid && liquid->type == JSON_OBJECT && !json_get(liquid, "enabled"));
    if (!emitter->liquid.enabled) {
        return;
    }
    if (emitter->radius < LEAST_RADIUS) {
        reader_add_error(reader, liquid,
                         "needs a \"radius\" of at least %g, which sets each particle's volume",
                         LEAST_RADIUS);
    } else if (emitter->spawn.from != NONE && parts->nodes.items[emitter->spawn.from].emitter != NONE) {
        reader_add_error(reader, liquid, "cannot be spawned by other particles");
    } else if (parts->nodes.items[emitter->node].cache.count > 0) {
        reader_add_error(reader, liquid,
                         "cannot be on an object with a \"cache\"; give the emitter an object of its own");
    } else if (!json_get(json, "steps_per_frame")) {
        emitter->steps_per_frame = steps_needed(&parts->settings, emitter);
    }
    if (emitter->liquid.surface) {
        emitter->over_life.size.count = 0;
    }
}

void read_liquids(SceneReader *reader)
{
    Emitter *emitters = reader->scene->parts.emitters.items;
    int32_t count = (int32_t)reader->scene->parts.emitters.count;
    for (int32_t i = 0; i < count; i++) {
        finish_liquid(reader, &emitters[i], reader_source(reader, PART_EMITTER, i));
    }
    for (int32_t i = 0; i < count; i++) {
        const Emitter *stranger = NULL;
        for (int32_t j = 0; j < count && emitters[i].liquid.enabled; j++) {
            const Emitter *other = &emitters[j];
            if (other->liquid.enabled && other->radius != emitters[i].radius) {
                stranger = j < i ? other : stranger;
            } else if (other->liquid.enabled && other->steps_per_frame > emitters[i].steps_per_frame) {
                emitters[i].steps_per_frame = other->steps_per_frame;
            }
        }
        if (stranger) {
            reader_warn(
                reader, json_get(reader_source(reader, PART_EMITTER, i), "liquid"),
                "passes through the liquid of \"%s\"; they flow together only if they have one \"radius\"",
                reader->scene->parts.nodes.items[stranger->node].name);
        }
    }
}
