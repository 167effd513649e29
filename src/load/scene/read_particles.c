/* Fills in the defaults of emitters that depend on other values, and checks what their keys refer to. */
#include "load/phases.h"
#include "load/physics/read_liquid.h"

enum {
    DEFAULT_COUNT = 1000,
    DEFAULT_CONTACT_COUNT = 30
};

static const char *name_of(const SceneReader *reader, int32_t node)
{
    return reader->scene->parts.nodes.items[node].name;
}

/* The emitter on `node`, or NULL. */
static Emitter *emitter_on(const SceneReader *reader, int32_t node)
{
    const Parts *parts = &reader->scene->parts;
    int32_t index = node == NONE ? NONE : parts->nodes.items[node].emitter;
    return index == NONE ? NULL : &parts->emitters.items[index];
}

static void expect_emitter(SceneReader *reader, const Json *json, int32_t *node)
{
    if (*node != NONE && !emitter_on(reader, *node)) {
        reader_add_error(reader, json, "\"%s\" is not an emitter", name_of(reader, *node));
        *node = NONE;
    }
}

static int compare_bursts(const void *first, const void *second)
{
    const Burst *a = first;
    const Burst *b = second;
    return a->frame != b->frame ? (a->frame < b->frame ? -1 : 1) : a->count - b->count;
}

static void finish_births(SceneReader *reader, Emitter *emitter, const Json *json)
{
    const FrameRange *frames = &reader->scene->parts.settings.frames;
    const Json *end = json_get(json, "end");
    if (!json_get(json, "start")) {
        emitter->start = end ? fmin(frames->start, emitter->end) : frames->start;
    }
    if (!end) {
        emitter->end = fmax(frames->end, emitter->start);
    }
    if (emitter->end < emitter->start) {
        reader_add_error(reader, end, "must not be before \"start\", which is %g", emitter->start);
    }
    if (!json_get(json, "count") && !json_get(json, "rate") && !json_get(json, "bursts") &&
        !json_get(json, "spawn") && !json_get(json, "per_meter") && !json_get(json, "contact")) {
        emitter->count = DEFAULT_COUNT;
    }
    if (emitter->bursts.count > 0) {
        qsort((Burst *)emitter->bursts.items, emitter->bursts.count, sizeof(Burst), compare_bursts);
    }
}

/* `meshes` counts, for each node, its own mesh and those of the nodes that belong to it. */
static void finish_shape(SceneReader *reader, Emitter *emitter, const Json *json, const int32_t *meshes)
{
    const Json *surface = json_get(json, "surface");
    if (surface && !json_get(json, "shape")) {
        emitter->shape = EMITTER_MESH;
    }
    if (emitter->shape == EMITTER_MESH && !surface) {
        reader_add_error(reader, json, "the shape \"mesh\" needs \"surface\", the object to emit from");
    } else if (emitter->shape != EMITTER_MESH && surface) {
        reader_add_error(reader, surface, "needs the shape \"mesh\"");
    } else if (emitter->surface != NONE && meshes[emitter->surface] == 0) {
        reader_add_error(reader, surface, "\"%s\" has no mesh to emit from",
                         name_of(reader, emitter->surface));
    }
}

static void check_looks(SceneReader *reader, const Emitter *emitter, const Json *json, const int32_t *meshes)
{
    int32_t shown = emitter->instance.object;
    if (shown != NONE && meshes[shown] != 1 && reader->scene->parts.nodes.items[shown].mesh == NONE) {
        reader_add_error(reader, json_get(json, "instance"),
                         "\"%s\" has %d meshes; name an object, or a node as \"object/node\", that has one",
                         name_of(reader, shown), meshes[shown]);
    }
    const Json *over_life = json_get(json, "over_life");
    if (over_life && isinf(emitter->lifetime)) {
        reader_warn(reader, over_life, "particles without a \"lifetime\" never age");
    }
}

/* Follows the emitter's parents back to the first. The whole family takes that one's time steps. */
static void finish_family(SceneReader *reader, Emitter *emitter, const Json *json)
{
    const Emitter *first = emitter;
    double ids = 1;
    for (int generation = 1; emitter_on(reader, first->spawn.from); generation++) {
        ids *= (double)first->spawn.count * (first->spawn.on == SPAWN_ON_IMPACT ? first->spawn.impacts : 1);
        first = emitter_on(reader, first->spawn.from);
        if (first == emitter || generation == EMITTER_MOST_GENERATIONS) {
            reader_add_error(reader, json_get(json, "spawn"),
                             "emitters may not spawn from each other in a circle, or in a chain of over %d",
                             EMITTER_MOST_GENERATIONS);
            emitter->spawn.from = NONE;
            return;
        }
    }
    if (ids > EMITTER_MOST_PARTICLES) {
        reader_add_error(reader, json_get(json, "spawn"),
                         "one particle of \"%s\" would have %g descendants here; the limit is %d",
                         name_of(reader, first->node), ids, EMITTER_MOST_PARTICLES);
    }
    const Json *steps = json_get(json, "steps_per_frame");
    if (steps && emitter->steps_per_frame != first->steps_per_frame) {
        reader_warn(reader, steps, "is ignored: spawned particles take the steps of \"%s\"",
                    name_of(reader, first->node));
    }
    emitter->steps_per_frame = first->steps_per_frame;
}

static void finish_spawn(SceneReader *reader, Spawn *spawn, const Json *json)
{
    if (spawn->from == NONE) {
        return;
    }
    const Node *from = &reader->scene->parts.nodes.items[spawn->from];
    if (from->emitter != NONE || (from->rigid_body == NONE && from->ragdoll == NONE)) {
        expect_emitter(reader, json, &spawn->from);
        return;
    }
    if (json_get(json, "on") && spawn->on != SPAWN_ON_IMPACT) {
        reader_add_error(reader, json_get(json, "on"),
                         "a body never dies, so it can only spawn on \"impact\"");
    }
    spawn->on = SPAWN_ON_IMPACT;
}

static void finish_contact(SceneReader *reader, Emitter *emitter, const Json *json, bool has_own_births)
{
    const Json *contact = json_get(json, "contact");
    if (contact && contact->type == JSON_OBJECT && !json_get(contact, "count")) {
        emitter->contact.count = DEFAULT_CONTACT_COUNT;
    }
    if (contact && (has_own_births || emitter->spawn.from != NONE || emitter->shape == EMITTER_MESH)) {
        reader_add_error(reader, contact,
                         "these particles are born where something is touched, so this emitter can have no "
                         "\"count\", \"rate\", \"per_meter\", \"bursts\", \"spawn\" or \"surface\"; did you "
                         "mean \"contact.count\"?");
    }
}

static void finish_emitter(SceneReader *reader, Emitter *emitter, const Json *json, const int32_t *meshes)
{
    finish_births(reader, emitter, json);
    finish_shape(reader, emitter, json, meshes);
    check_looks(reader, emitter, json, meshes);
    finish_spawn(reader, &emitter->spawn, json_get(json, "spawn"));
    bool has_own_births = emitter->count > 0 || json_get(json, "rate") || json_get(json, "per_meter") ||
                          emitter->bursts.count > 0;
    finish_contact(reader, emitter, json, has_own_births);
    if (emitter->spawn.from != NONE && (has_own_births || emitter->shape == EMITTER_MESH)) {
        reader_add_error(reader, json_get(json, "spawn"),
                         "spawned particles are born where their parents are, so this emitter can have no "
                         "\"count\", \"rate\", \"bursts\" or \"surface\"; did you mean \"spawn.count\"?");
    }
}

static int32_t *count_meshes(SceneReader *reader)
{
    const Parts *parts = &reader->scene->parts;
    int32_t *meshes = ARENA_NEW(&reader->scratch, int32_t, parts->nodes.count);
    for (size_t i = 0; meshes && i < parts->nodes.count; i++) {
        const Node *node = &parts->nodes.items[i];
        if (node->mesh != NONE) {
            meshes[i]++;
            meshes[node->object] += node->object != (int32_t)i;
        }
    }
    return meshes;
}

void load_particles(SceneReader *reader)
{
    Parts *parts = &reader->scene->parts;
    const int32_t *meshes = count_meshes(reader);
    if (!meshes) {
        reader_set_out_of_memory(reader);
        return;
    }
    for (int32_t i = 0; i < (int32_t)parts->emitters.count; i++) {
        finish_emitter(reader, &parts->emitters.items[i], reader_source(reader, PART_EMITTER, i), meshes);
    }
    read_liquids(reader);
    for (int32_t i = 0; i < (int32_t)parts->emitters.count; i++) {
        finish_family(reader, &parts->emitters.items[i], reader_source(reader, PART_EMITTER, i));
    }
    for (int32_t i = 0; i < (int32_t)parts->forces.count; i++) {
        const Json *json = json_get(reader_source(reader, PART_FORCE, i), "emitter");
        expect_emitter(reader, json, &parts->forces.items[i].emitter);
    }
    for (int32_t i = 0; i < (int32_t)parts->colliders.count; i++) {
        int32_t node = parts->colliders.items[i].node;
        if (meshes[node] == 0) {
            reader_warn(reader, reader_source(reader, PART_COLLIDER, i), "has no effect without a mesh");
        }
    }
}
