/* Skins: binding a mesh to a skeleton, with envelope weights or given ones. */
#include "load/scene/rig_reader.h"
#include "load/values/read_table.h"
#include "mesh/envelope.h"
#include "mesh/numbering.h"

/* A skin in the making. The mesh's influences lie in `work`, and name nodes in place of joints. */
typedef struct {
    RigReader *rig;
    Arena work;
    int32_t node;
    int32_t armature;
    Mesh mesh;
} SkinBinding;

static bool read_joint(const SkinBinding *binding, const Json *json, const char *name, int32_t *joint)
{
    SceneReader *reader = binding->rig->reader;
    if (!read_node_within(reader, json, binding->armature, name, joint)) {
        return false;
    }
    return rig_node(binding->rig, *joint)->object == binding->armature ||
           reader_fail(reader, json, "\"%s\" is no bone of \"%s\"", name,
                       rig_node(binding->rig, binding->armature)->name);
}

/* Appends one vertex's weights, normalised. */
static bool read_vertex_weights(const SkinBinding *binding, const Json *json, Influence *influences,
                                uint32_t *count)
{
    static const Property WEIGHT = {.type = PROPERTY_FLOAT, AT_LEAST(0)};
    SceneReader *reader = binding->rig->reader;
    if (!read_expect(reader, json, JSON_OBJECT)) {
        return false;
    }
    uint32_t first = *count;
    double total = 0;
    for (const Json *item = json->items; item < json->items + json->count; item++) {
        int32_t joint = NONE;
        float weight = 0;
        if (!read_joint(binding, item, item->key, &joint) || !read_property(reader, item, &WEIGHT, &weight)) {
            return false;
        }
        if (weight > 0) {
            influences[(*count)++] = (Influence){(uint32_t)joint, weight};
            total += weight;
        }
    }
    for (uint32_t i = first; i < *count; i++) {
        influences[i].weight = (float)(influences[i].weight / total);
    }
    return true;
}

static bool read_given_weights(SkinBinding *binding, const Json *json)
{
    SceneReader *reader = binding->rig->reader;
    Mesh *mesh = &binding->mesh;
    if (json->count != mesh->listed_count) {
        return reader_fail(reader, json, "has weights for %u vertices, and the mesh has %u", json->count,
                           mesh->listed_count);
    }
    size_t most = 0;
    for (uint32_t vertex = 0; vertex < mesh->vertex_count; vertex++) {
        most += json->items[mesh_listed_vertex(mesh, vertex)].count;
    }
    if (most > MOST_MESH_INFLUENCES) {
        return reader_fail(reader, json, "a mesh may have %d weights at most", MOST_MESH_INFLUENCES);
    }
    uint32_t *starts = ARENA_NEW(&binding->work, uint32_t, mesh->vertex_count + 1);
    Influence *influences = ARENA_NEW(&binding->work, Influence, most);
    if (!starts || !influences) {
        return reader_fail_memory(reader);
    }
    for (uint32_t vertex = 0; vertex < mesh->vertex_count; vertex++) {
        starts[vertex + 1] = starts[vertex];
        if (!read_vertex_weights(binding, &json->items[mesh_listed_vertex(mesh, vertex)], influences,
                                 &starts[vertex + 1])) {
            return false;
        }
    }
    mesh->influence_starts = starts;
    mesh->influences = influences;
    return true;
}

/* The nodes whose envelopes count: those listed, or else all of the armature's. NULL once it has reported
 * why. */
static const int32_t *read_candidates(SkinBinding *binding, const Json *json, size_t *count)
{
    SceneReader *reader = binding->rig->reader;
    if (!json) {
        return rig_scope(binding->rig, binding->armature, count);
    }
    int32_t *nodes = ARENA_NEW(&binding->work, int32_t, json->count);
    bool done = (nodes || reader_fail_memory(reader)) && read_expect(reader, json, JSON_ARRAY);
    for (uint32_t i = 0; done && i < json->count; i++) {
        const char *name = NULL;
        done = read_text(reader, &json->items[i], &name) &&
               read_joint(binding, &json->items[i], name, &nodes[i]);
    }
    *count = json->count;
    return done ? nodes : NULL;
}

static Envelope envelope_of(const RigReader *rig, int32_t node)
{
    const Bone *bone = rig_bone(rig, node);
    const Affine *rest = &rig->object_from_rest[node];
    if (!bone) {
        return (Envelope){0};
    }
    return (Envelope){(uint32_t)node, rest->origin, affine_point(rest, bone->tail),
                      bone->radius * vec3_length(rest->y)};
}

static bool weigh_by_envelopes(SkinBinding *binding, const Json *json)
{
    SceneReader *reader = binding->rig->reader;
    size_t count = 0;
    const int32_t *nodes = read_candidates(binding, json_get(json, "bones"), &count);
    if (!nodes) {
        return false;
    }
    Envelope *envelopes = ARENA_NEW(&binding->work, Envelope, count);
    if (!envelopes) {
        return reader_fail_memory(reader);
    }
    for (size_t i = 0; i < count; i++) {
        envelopes[i] = envelope_of(binding->rig, nodes[i]);
    }
    Affine rig_from_mesh = rig_parent_from_node(rig_node(binding->rig, binding->node));
    Mesh *mesh = &binding->mesh;
    tw_error error;
    if (!envelope_weigh(&binding->work, mesh, &rig_from_mesh, envelopes, (uint32_t)count, &error)) {
        return reader_fail_with(reader, json, &error);
    }
    if (mesh->influence_starts[mesh->vertex_count] == 0) {
        reader_warn(reader, json, "no vertex lies within a bone's radius, so the mesh will not bend");
    }
    return true;
}

static bool read_weights(SkinBinding *binding, const Json *json)
{
    static const char *const KINDS[] = {"envelope", NULL};
    SceneReader *reader = binding->rig->reader;
    const Json *weights = json_get(json, "weights");
    if (weights && weights->type == JSON_ARRAY) {
        if (json_get(json, "bones")) {
            reader_warn(reader, json_get(json, "bones"), "has no effect unless the weights are \"envelope\"");
        }
        return read_given_weights(binding, weights);
    }
    int32_t word = 0;
    return (!weights || read_word(reader, weights, KINDS, &word)) && weigh_by_envelopes(binding, json);
}

/* Keeps the weights, with a joint for each bone that has any. False when memory runs out. */
static bool keep_joints(SkinBinding *binding, Skin *skin)
{
    Arena *arena = &binding->rig->reader->scene->arena;
    Mesh *mesh = &binding->mesh;
    uint32_t count = mesh->influence_starts[mesh->vertex_count];
    uint32_t *nodes = ARENA_NEW(&binding->work, uint32_t, count);
    for (uint32_t i = 0; nodes && i < count; i++) {
        nodes[i] = mesh->influences[i].joint;
    }
    Numbering used;
    if (!nodes || !numbering_of_keys(&binding->work, nodes, sizeof *nodes, count, &used)) {
        return false;
    }
    Influence *influences = ARENA_NEW(arena, Influence, count);
    int32_t *joints = ARENA_NEW(arena, int32_t, used.count);
    Affine *joint_from_mesh = ARENA_NEW(arena, Affine, used.count);
    mesh->influence_starts =
        arena_copy(arena, mesh->influence_starts, mesh->vertex_count + 1, sizeof(uint32_t));
    if (!influences || !joints || !joint_from_mesh || !mesh->influence_starts) {
        return false;
    }
    for (uint32_t i = 0; i < count; i++) {
        influences[i] = (Influence){used.numbers[i], mesh->influences[i].weight};
    }
    for (uint32_t joint = 0; joint < used.count; joint++) {
        joints[joint] = (int32_t)nodes[used.firsts[joint]];
        joint_from_mesh[joint] = affine_inverse(&binding->rig->object_from_rest[joints[joint]]);
    }
    mesh->influences = influences;
    skin->joint_count = used.count;
    skin->joints = joints;
    skin->joint_from_mesh = joint_from_mesh;
    return true;
}

static bool bind_mesh(SkinBinding *binding, const Json *json, SkinMethod method)
{
    SceneReader *reader = binding->rig->reader;
    Scene *scene = reader->scene;
    Node *node = rig_node(binding->rig, binding->node);
    const Node *armature = rig_node(binding->rig, binding->armature);
    if (armature->object != binding->armature || binding->rig->scopes[binding->armature].count < 2) {
        return reader_fail(reader, json, "\"%s\" is no armature or asset", armature->name);
    }
    if (node->parent != NONE && node->parent != binding->armature) {
        return reader_fail(reader, json,
                           "the armature is a skinned mesh's parent, so it cannot have another");
    }
    binding->mesh = scene->meshes.items[node->mesh];
    if (!read_weights(binding, json)) {
        return false;
    }
    Skin skin = {.method = method, .is_bound_in_parent = true};
    if (!keep_joints(binding, &skin) || !ARRAY_PUSH(&scene->skins, skin) ||
        !ARRAY_PUSH(&scene->meshes, binding->mesh)) {
        return reader_fail_memory(reader);
    }
    node->parent = binding->armature;
    node->mesh = (int32_t)scene->meshes.count - 1;
    node->skin = (int32_t)scene->skins.count - 1;
    return true;
}

/* On an asset, "skin" only chooses how the file's own skins blend. */
static void choose_method(RigReader *rig, int32_t node, const Json *json, SkinMethod method)
{
    size_t count = 0;
    const int32_t *scope = rig_scope(rig, node, &count);
    bool found = false;
    for (size_t i = 0; i < count; i++) {
        int32_t skin = rig_node(rig, scope[i])->skin;
        if (skin != NONE) {
            rig->reader->scene->skins.items[skin].method = method;
            found = true;
        }
    }
    if (!found || json_get(json, "weights") || json_get(json, "bones")) {
        reader_add_error(rig->reader, json,
                         "needs an \"armature\"; only a skinned asset takes a \"method\" alone");
    }
}

void read_skin(RigReader *rig, int32_t node, const Json *entry)
{
    const Json *json = json_get(entry, "skin");
    SkinRecipe recipe;
    table_set_defaults(&SKIN_RECIPE_TABLE, &recipe);
    if (!read_table(rig->reader, json, &SKIN_RECIPE_TABLE, &recipe, NONE)) {
        return;
    }
    if (recipe.armature == NONE) {
        choose_method(rig, node, json, recipe.method);
    } else if (rig_node(rig, node)->mesh != NONE) {
        SkinBinding binding = {.rig = rig, .node = node, .armature = recipe.armature};
        bind_mesh(&binding, json, recipe.method);
        arena_free(&binding.work);
    } else if (!json_get(entry, "mesh")) {
        reader_add_error(rig->reader, json, "needs a \"mesh\" beside it");
    }
}
