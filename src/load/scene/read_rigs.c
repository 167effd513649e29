/* The phase that reads meshes, armatures, skins and inverse kinematics, in the order that they need each
 * other. */
#include "load/phases.h"
#include "load/scene/read_blend_shapes.h"
#include "load/scene/read_mesh.h"
#include "load/scene/rig_reader.h"
#include "load/values/read_value.h"

typedef void EntryReader(RigReader *rig, int32_t node, const Json *entry);

/* Objects come before entries such as "fox/head", so that the narrower one has the last word. An entry for a
 * hand-written bone has been merged into its armature. */
static void for_each_entry(RigReader *rig, EntryReader *read_entry)
{
    SceneReader *reader = rig->reader;
    const Json *objects = json_get(reader->document, "objects");
    if (!objects || objects->type != JSON_OBJECT) {
        return;
    }
    for (int round = 0; round < 2; round++) {
        for (uint32_t i = 0; i < objects->count && !reader->stopped; i++) {
            int32_t node = name_map_get(&reader->scene->node_names, objects->items[i].key);
            if (node != NONE && !rig->bone_entries[node] &&
                (rig_node(rig, node)->object == node) == (round == 0)) {
                read_entry(rig, node, &objects->items[i]);
            }
        }
    }
}

static void make_room_for_objects(RigReader *rig, int32_t node_count)
{
    for (int32_t node = 0; node < node_count; node++) {
        rig->scopes[rig_node(rig, node)->object].count++;
    }
    int32_t first = 0;
    for (int32_t node = 0; node < node_count; node++) {
        int32_t count = rig->scopes[node].count;
        rig->scopes[node] = (Span){first, 0};
        first += count;
    }
}

static void add_member(RigReader *rig, int32_t node)
{
    Span *object = &rig->scopes[rig_node(rig, node)->object];
    int32_t place = object->first + object->count++;
    rig->members[place] = node;
    if (rig_node(rig, node)->object != node) {
        rig->scopes[node] = (Span){place, 1};
    }
    place_at_rest(rig, node);
}

/* Lists the members of each object and places them at rest, parents first. A cycle just ends a climb. */
static bool arrange_members(RigReader *rig, int32_t node_count)
{
    int32_t *climb = ARENA_NEW(&rig->reader->scratch, int32_t, (size_t)node_count);
    bool *is_seen = ARENA_NEW(&rig->reader->scratch, bool, (size_t)node_count);
    if (!climb || !is_seen) {
        return reader_fail_memory(rig->reader);
    }
    make_room_for_objects(rig, node_count);
    for (int32_t start = 0; start < node_count; start++) {
        size_t height = 0;
        for (int32_t node = start; node != NONE && !is_seen[node]; node = rig_parent_within(rig, node)) {
            is_seen[node] = true;
            climb[height++] = node;
        }
        while (height > 0) {
            add_member(rig, climb[--height]);
        }
    }
    return true;
}

static void subdivide_scope(RigReader *rig, const Json *json, const int32_t *scope, size_t count)
{
    int32_t levels = 0;
    if (!read_int(rig->reader, json, 0, MOST_SUBDIVISIONS, &levels)) {
        return;
    }
    for (size_t i = 0; i < count && !rig->reader->stopped; i++) {
        Node *node = rig_node(rig, scope[i]);
        int32_t mesh = node->mesh == NONE
                           ? NONE
                           : read_subdivided_mesh(rig->reader, &rig->meshes, json, node->mesh, levels);
        node->mesh = mesh == NONE ? node->mesh : mesh;
    }
}

static void read_surface(RigReader *rig, int32_t node, const Json *entry)
{
    const Json *mesh = json_get(entry, "mesh");
    if (mesh && rig_node(rig, node)->letters == NONE) {
        rig_node(rig, node)->skin = NONE;
        rig_node(rig, node)->shape_weights = (Span){0};
        rig_node(rig, node)->mesh = read_mesh(rig->reader, &rig->meshes, mesh, rig_node(rig, node));
        if (rig_node(rig, node)->mesh == NONE) {
            return;
        }
        add_shape_weights(rig->reader, node);
    }
    size_t count = 0;
    const int32_t *scope = rig_scope(rig, node, &count);
    subdivide_scope(rig, json_get(entry, "subdivisions"), scope, count);
    const Json *weights = json_get(entry, "shape_weights");
    if (weights) {
        read_shape_weights(rig->reader, weights, scope, count);
    }
}

void load_rigs(SceneReader *reader)
{
    const Parts *parts = &reader->scene->parts;
    size_t node_count = parts->nodes.count;
    RigReader rig = {.reader = reader,
                     .bone_entries = ARENA_NEW(&reader->scratch, const Json *, node_count),
                     .object_from_rest = ARENA_NEW(&reader->scratch, Affine, node_count),
                     .members = ARENA_NEW(&reader->scratch, int32_t, node_count),
                     .scopes = ARENA_NEW(&reader->scratch, Span, node_count)};
    if (!rig.bone_entries || !rig.object_from_rest || !rig.members || !rig.scopes) {
        reader_set_out_of_memory(reader);
        return;
    }
    for_each_entry(&rig, read_armature);
    for_each_entry(&rig, read_joint_keys);
    if (arrange_members(&rig, (int32_t)node_count)) {
        for_each_entry(&rig, read_surface);
        for_each_entry(&rig, read_skin);
    }
    for (size_t goal = 0; goal < parts->ik_goals.count && !reader->stopped; goal++) {
        finish_ik_goal(&rig, (int32_t)goal);
    }
    name_map_free(&rig.meshes);
}
