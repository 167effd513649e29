/* Reads the objects of a scene file, and checks their hierarchy. */
#include <string.h>

#include "base/text.h"
#include "load/json/merge.h"
#include "load/phases.h"
#include "load/scene/read_scene.h"
#include "load/values/read_table.h"
#include "scene/limits.h"
#include "scene/tables.h"

enum {
    MOST_NAMED_IN_CYCLE = 8
};

static const char *const CONTENTS[] = {"mesh",  "cache", "rope",   "tube",    "armature",
                                       "asset", "light", "camera", "emitter", "grid"};

static bool check_name(SceneReader *reader, const Json *json)
{
    size_t length = strlen(json->key);
    if (length == 0 || length > SCENE_MOST_NAME_BYTES) {
        reader_add_key_error(reader, json, "a name must have from 1 to %d bytes", SCENE_MOST_NAME_BYTES);
        return false;
    }
    return true;
}

/* An entry such as "fox/head" adds to a bone or an asset's node. Other names may hold slashes too. */
static void add_objects(SceneReader *reader, const Json *objects)
{
    NameMap containers = {0};
    for (uint32_t i = 0; i < objects->count; i++) {
        const Json *json = &objects->items[i];
        if ((json_get(json, "asset") || json_get(json, "armature")) &&
            !name_map_put(&containers, json->key, 0)) {
            reader_set_out_of_memory(reader);
        }
    }
    for (uint32_t i = 0; i < objects->count && !reader->stopped; i++) {
        const Json *json = &objects->items[i];
        check_name(reader, json);
        if (!reader_is_below(&containers, json->key)) {
            reader_add_object(reader, json);
        }
    }
    name_map_free(&containers);
}

static void check_contents(SceneReader *reader, const Json *json)
{
    const Json *first = NULL;
    for (size_t i = 0; i < COUNT_OF(CONTENTS); i++) {
        const Json *content = json_get(json, CONTENTS[i]);
        if (content && first) {
            reader_add_key_error(
                reader, content,
                "an object cannot have both \"%s\" and \"%s\"; make two, and parent one to the other",
                first->key, content->key);
        }
        first = first ? first : content;
    }
}

static void declare_contents(SceneReader *reader, int32_t object, const Json *json)
{
    check_contents(reader, json);
    if (json_get(json, "asset")) {
        size_t errors = reader->error_count;
        load_asset(reader, object, json);
        if (reader->error_count > errors && !name_map_put(&reader->broken_assets, json->key, object)) {
            reader_set_out_of_memory(reader);
        }
    } else if (json_get(json, "armature")) {
        load_declare_bones(reader, object, json);
    }
}

void load_declare_objects(SceneReader *reader)
{
    const Json *objects = json_get(reader->document, "objects");
    if (!read_expect(reader, objects, JSON_OBJECT)) {
        return;
    }
    add_objects(reader, objects);
    int32_t count = (int32_t)reader->scene->parts.nodes.count;
    for (int32_t i = 0; i < count && !reader->stopped; i++) {
        declare_contents(reader, i, reader_source(reader, PART_NODE, i));
    }
}

/* A hand-written bone has JSON of its own, which is read later, so the entry is merged into that. */
static void amend_bone(SceneReader *reader, const Json *json, int32_t node)
{
    Json *bone = (Json *)reader_source(reader, PART_NODE, node);
    if (!bone || !read_expect(reader, json, JSON_OBJECT)) {
        return;
    }
    Json layers[] = {*bone, *json};
    Json merged;
    if (!json_merge(&reader->scratch, layers, COUNT_OF(layers), &merged)) {
        reader_set_out_of_memory(reader);
        return;
    }
    bone->type = JSON_OBJECT;
    bone->items = merged.items;
    bone->count = merged.count;
    json_link(bone);
}

static void read_object(SceneReader *reader, const Json *json)
{
    int32_t index = NONE;
    if (!read_node_within(reader, json, NONE, json->key, &index)) {
        return;
    }
    Node *node = &reader->scene->parts.nodes.items[index];
    if (node->object != index) {
        if (!json_get(reader_source(reader, PART_NODE, node->object), "asset")) {
            amend_bone(reader, json, index);
            return;
        }
        if (json_get(json, "asset") || json_get(json, "armature")) {
            reader_add_error(
                reader, json,
                "a node of an asset cannot hold an asset or an armature; parent an object to it");
            return;
        }
        reader_set_source(reader, PART_NODE, index, json);
    }
    read_table(reader, json, &NODE_TABLE, node, index);
    const Json *camera = json_get(json, "camera");
    if (json_get(camera, "fov") && !json_get(camera, "focal_length") && node->camera != NONE) {
        reader->scene->parts.cameras.items[node->camera].focal_length = 0;
    }
}

void load_objects(SceneReader *reader)
{
    const Json *objects = json_get(reader->document, "objects");
    for (uint32_t i = 0; objects && objects->type == JSON_OBJECT && i < objects->count && !reader->stopped;
         i++) {
        read_object(reader, &objects->items[i]);
    }
}

static void report_cycle(SceneReader *reader, int32_t first)
{
    const Node *nodes = reader->scene->parts.nodes.items;
    Text names = {0};
    int32_t node = first;
    for (int count = 0; count < MOST_NAMED_IN_CYCLE && (count == 0 || node != first); count++) {
        text_format(&names, "\"%s\" -> ", nodes[node].name);
        node = nodes[node].parent;
    }
    const Json *source = reader_source(reader, PART_NODE, first);
    const Json *parent = json_get(source, "parent");
    if (names.failed) {
        reader_set_out_of_memory(reader);
    } else {
        reader_add_error(reader, parent ? parent : source, "parents form a cycle: %s%s\"%s\"", names.data,
                         node == first ? "" : "... -> ", nodes[first].name);
    }
    free(names.data);
}

void load_check_hierarchy(SceneReader *reader)
{
    Node *nodes = reader->scene->parts.nodes.items;
    int32_t count = (int32_t)reader->scene->parts.nodes.count;
    int32_t *walks = NEW(int32_t, (size_t)count); /* the walk, from 1, that first came to each node */
    if (!walks) {
        reader_set_out_of_memory(reader);
        return;
    }
    for (int32_t start = 0; start < count; start++) {
        int32_t node = start;
        for (; node != NONE && !walks[node]; node = nodes[node].parent) {
            walks[node] = start + 1;
        }
        if (node != NONE && walks[node] == start + 1) {
            report_cycle(reader, node);
            nodes[node].parent = NONE;
        }
    }
    free(walks);
}
