/* An object's "copies". Each is a node that holds the object's mesh, and a clone of each of its other nodes.
 * Those lose their meshes, but go on moving for their clones to follow. */
#include <stdio.h>
#include <string.h>

#include "load/modeling/scatter.h"

typedef struct {
    SceneReader *reader;
    const int32_t *next;
    int32_t *places;   /* of each of an object's nodes among its others */
    size_t node_count; /* made so far, in all */
} CopyReader;

static bool check_object(SceneReader *reader, const Json *json, const int32_t *next, int32_t object)
{
    if (modeling_node(reader, object)->object != object) {
        return reader_fail(reader, json, "is only for a whole object");
    }
    bool has_mesh = modeling_node(reader, object)->letters != NONE;
    for (int32_t index = object; index != NONE; index = next[index]) {
        const Node *node = modeling_node(reader, index);
        const char *obstacle =
            node->cloth != NONE                           ? "is cloth"
            : node->shatter != NONE                       ? "shatters"
            : node->ragdoll != NONE                       ? "is a ragdoll"
            : node->rigid_body != NONE && index != object ? "is a rigid body within it"
            : node->skin != NONE && reader->scene->skins.items[node->skin].is_bound_in_parent
                ? "is bound to another object's bones"
                : NULL;
        if (obstacle) {
            return reader_fail(reader, json, "cannot be made, since \"%s\" %s", node->name, obstacle);
        }
        has_mesh = has_mesh || node->mesh != NONE;
    }
    return has_mesh ||
           reader_fail(reader, json, "\"%s\" has no mesh, tube or asset to copy; its children are not copied",
                       modeling_node(reader, object)->name);
}

static bool read_count(SceneReader *reader, const Json *json, Copies *copies)
{
    bool is_grid = copies->layout == COPIES_GRID;
    if (json->type == JSON_ARRAY && !is_grid) {
        return reader_fail(reader, json, "must be one number, unless the \"layout\" is \"grid\"");
    }
    if (!read_counts(reader, json, 0, MOST_COPIED_NODES, copies->counts)) {
        return false;
    }
    copies->counts[1] = json->type == JSON_ARRAY ? copies->counts[1] : 1;
    copies->counts[2] = is_grid ? copies->counts[2] : 1;
    return true;
}

static void take_surface(Node *node, const Node *from)
{
    node->mesh = from->mesh;
    node->material = from->material;
    node->shape_weights = from->shape_weights;
    node->has_live_deformers = from->has_live_deformers;
    node->tube = from->tube;
}

/* Gives `*skin` joints inside the copy whose clones start at `first`. */
static bool clone_skin(const CopyReader *reading, int32_t object, int32_t first, int32_t *skin)
{
    Scene *scene = reading->reader->scene;
    Skin clone = scene->skins.items[*skin];
    int32_t *joints = arena_copy(&scene->arena, clone.joints, clone.joint_count, sizeof *joints);
    for (uint32_t i = 0; joints && i < clone.joint_count; i++) {
        bool is_inside = joints[i] != object && modeling_belongs_to(reading->reader, joints[i], object);
        joints[i] = is_inside ? first + reading->places[joints[i]] : joints[i];
    }
    clone.joints = joints;
    *skin = (int32_t)scene->skins.count;
    return (joints && ARRAY_PUSH(&scene->skins, clone)) || reader_fail_memory(reading->reader);
}

static bool add_clones(const CopyReader *reading, int32_t object, int32_t copy)
{
    SceneReader *reader = reading->reader;
    size_t prefix = strlen(modeling_node(reader, object)->name);
    int32_t first = (int32_t)reader->scene->parts.nodes.count;
    for (int32_t original = reading->next[object]; original != NONE; original = reading->next[original]) {
        const char *name =
            arena_format(&reader->scratch, "%s%s", modeling_node(reader, copy)->name + prefix + 1,
                         modeling_node(reader, original)->name + prefix);
        int32_t index =
            name || reader_fail_memory(reader) ? reader_add_node(reader, object, name, NULL) : NONE;
        if (index == NONE) {
            return false;
        }
        const Node *from = modeling_node(reader, original);
        Node *clone = modeling_node(reader, index);
        bool is_nested = from->parent != NONE && from->parent != object &&
                         modeling_belongs_to(reader, from->parent, object);
        take_surface(clone, from);
        clone->original = original;
        clone->parent = is_nested ? first + reading->places[from->parent] : copy;
        clone->deformers = from->deformers;
        clone->collide = from->collide;
        clone->skin = from->skin;
        if (clone->skin != NONE && !clone_skin(reading, object, first, &clone->skin)) {
            return false;
        }
    }
    return true;
}

static bool add_members(const CopyReader *reading, int32_t object, RepeatMember *members, size_t count)
{
    SceneReader *reader = reading->reader;
    for (size_t i = 0; i < count; i++) {
        char name[sizeof "copy." + 24];
        (void)snprintf(name, sizeof name, "copy.%zu", i);
        members[i].node = reader_add_node(reader, object, name, NULL);
        if (members[i].node == NONE) {
            return false;
        }
        take_surface(modeling_node(reader, members[i].node), modeling_node(reader, object));
        modeling_node(reader, members[i].node)->is_copy = true;
    }
    for (size_t i = 0; i < count; i++) {
        if (!add_clones(reading, object, members[i].node)) {
            return false;
        }
    }
    for (int32_t index = object; index != NONE; index = reading->next[index]) {
        Node *node = modeling_node(reader, index);
        node->mesh = node->skin = NONE;
        node->shape_weights = (Span){0};
    }
    return true;
}

static void read_copies(CopyReader *reading, const Json *json, Copies *copies)
{
    SceneReader *reader = reading->reader;
    if (!check_object(reader, json, reading->next, copies->node) ||
        !read_count(reader, json_get(json, "count"), copies)) {
        return;
    }
    int32_t clone_count = 0;
    for (int32_t node = reading->next[copies->node]; node != NONE; node = reading->next[node]) {
        reading->places[node] = clone_count++;
    }
    double count = (double)copies->counts[0] * copies->counts[1] * copies->counts[2];
    double node_count = (double)reading->node_count + count * (clone_count + 1);
    if (node_count > MOST_COPIED_NODES) {
        reader_add_error(reader, json_get(json, "count"),
                         "would bring the nodes of all copies to %.0f; the limit is %d", node_count,
                         MOST_COPIED_NODES);
        return;
    }
    reading->node_count = (size_t)node_count;
    RepeatMember *members = NEW(RepeatMember, (size_t)count);
    for (size_t i = 0; members && i < (size_t)count; i++) {
        members[i].ground = NONE;
    }
    (void)((members || reader_fail_memory(reader)) &&
           (copies->layout != COPIES_SCATTER ||
            scatter_members(reader, json, copies, reading->next, members, (size_t)count)) &&
           add_members(reading, copies->node, members, (size_t)count) &&
           repeat_take_members(reader, &copies->each, members, (size_t)count));
    free(members);
}

/* An object's "rigid_body" makes each of its members a body. */
static void share_body(SceneReader *reader, const KeyedParts *keyed, int32_t object, const Repeat *repeat)
{
    Parts *parts = &reader->scene->parts;
    int32_t written = modeling_node(reader, object)->rigid_body;
    if (written == NONE || repeat->members.count == 0) {
        return;
    }
    const Json *json = reader_source(reader, PART_RIGID_BODY, written);
    if (keyed->of_kind[PART_RIGID_BODY][written]) {
        reader_add_error(reader, json, "cannot be keyed where it stands for each letter or copy");
    }
    modeling_node(reader, object)->rigid_body = NONE;
    for (size_t i = 0; i < repeat->members.count; i++) {
        int32_t body = i == 0 ? written : reader_add_part(reader, PART_RIGID_BODY, json);
        if (body == NONE) {
            return;
        }
        parts->rigid_bodies.items[body] = parts->rigid_bodies.items[written];
        parts->rigid_bodies.items[body].node = repeat->members.items[i].node;
        modeling_node(reader, repeat->members.items[i].node)->rigid_body = body;
    }
}

void make_copies(SceneReader *reader, const KeyedParts *keyed)
{
    Parts *parts = &reader->scene->parts;
    CopyReader reading = {reader, modeling_link_nodes(reader),
                          ARENA_NEW(&reader->scratch, int32_t, parts->nodes.count), 0};
    if (!reading.next || !reading.places) {
        reader_set_out_of_memory(reader);
        return;
    }
    for (int32_t i = 0; (size_t)i < parts->copies.count && !reader->stopped; i++) {
        read_copies(&reading, reader_source(reader, PART_COPIES, i), &parts->copies.items[i]);
        share_body(reader, keyed, parts->copies.items[i].node, &parts->copies.items[i].each);
    }
    for (size_t i = 0; i < parts->letters.count && !reader->stopped; i++) {
        share_body(reader, keyed, parts->letters.items[i].node, &parts->letters.items[i].each);
    }
}
