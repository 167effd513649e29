/* Adds parts to the scene that is being loaded, under unique names, and remembers where they were written. */
#include "load/reader.h"

#include <math.h>
#include <string.h>

#include "scene/limits.h"
#include "scene/property.h"

bool reader_set_source(SceneReader *reader, PartKind kind, int32_t index, const Json *source)
{
    while (reader->sources[kind].count <= (size_t)index) {
        if (!ARRAY_PUSH(&reader->sources[kind], NULL)) {
            return reader_fail_memory(reader);
        }
    }
    reader->sources[kind].items[index] = source;
    return true;
}

const Json *reader_source(const SceneReader *reader, PartKind kind, int32_t index)
{
    if (kind == PART_SETTINGS) {
        return reader->document;
    }
    return (size_t)index < reader->sources[kind].count ? reader->sources[kind].items[index] : NULL;
}

int32_t reader_add_part(SceneReader *reader, PartKind kind, const Json *source)
{
    Parts *parts = &reader->scene->parts;
    if (parts_count(parts, kind) >= SCENE_MOST_PARTS) {
        reader_add_error(reader, source, "the scene has more than the limit of %d of the kind \"%s\"",
                         SCENE_MOST_PARTS, part_table(kind)->name);
        reader->stopped = true;
        return NONE;
    }
    int32_t index = parts_add(parts, kind);
    if (index == NONE) {
        reader_set_out_of_memory(reader);
        return NONE;
    }
    return reader_set_source(reader, kind, index, source) ? index : NONE;
}

/* Enters `name`, or the first free "name.001" after it, in `names`. Both may be NULL for lack of memory. */
static const char *take_name(SceneReader *reader, NameMap *names, const char *name, int32_t index)
{
    const char *unique = name;
    while (unique && name_map_get(names, unique) != NONE) {
        int32_t last = name_map_get(&reader->name_numbers, name);
        int32_t number = last == NONE ? 1 : last + 1;
        bool is_counted = name_map_put(&reader->name_numbers, name, number);
        unique = is_counted ? arena_format(&reader->scene->arena, "%s.%03d", name, number) : NULL;
    }
    if (!unique || !name_map_put(names, unique, index)) {
        reader_set_out_of_memory(reader);
        return NULL;
    }
    return unique;
}

static int32_t add_node(SceneReader *reader, int32_t object, const char *name, const Json *source)
{
    Scene *scene = reader->scene;
    int32_t index = reader_add_part(reader, PART_NODE, source);
    if (index == NONE) {
        return NONE;
    }
    Node *node = &scene->parts.nodes.items[index];
    const char *unique = take_name(reader, &scene->node_names, name, index);
    node->name = unique ? unique : "";
    node->where = source ? source->where : scene->parts.nodes.items[object].where;
    node->object = object == NONE ? index : object;
    node->parent = object;
    return unique ? index : NONE;
}

int32_t reader_add_object(SceneReader *reader, const Json *source)
{
    return add_node(reader, NONE, arena_text(&reader->scene->arena, source->key), source);
}

int32_t reader_add_node(SceneReader *reader, int32_t object, const char *name, const Json *source)
{
    Scene *scene = reader->scene;
    const char *whole = arena_format(&scene->arena, "%s/%s", scene->parts.nodes.items[object].name, name);
    return add_node(reader, object, whole, source);
}

int32_t reader_add_material(SceneReader *reader, const char *name, const Json *source)
{
    Scene *scene = reader->scene;
    int32_t index = reader_add_part(reader, PART_MATERIAL, source);
    if (index == NONE) {
        return NONE;
    }
    const char *unique = take_name(reader, &scene->material_names, arena_text(&scene->arena, name), index);
    scene->parts.materials.items[index].name = unique ? unique : "";
    return unique ? index : NONE;
}

bool reader_is_below(const NameMap *objects, const char *name)
{
    char object[SCENE_MOST_NAME_BYTES + 1] = {0};
    strncpy(object, name, sizeof object - 1);
    for (char *slash = strrchr(object, '/'); slash; slash = strrchr(object, '/')) {
        *slash = '\0';
        if (name_map_get(objects, object) != NONE) {
            return true;
        }
    }
    return false;
}

void reader_note_frame(SceneReader *reader, double frame)
{
    if (isfinite(frame) && frame > reader->last_frame) {
        reader->last_frame = frame;
    }
}

void reader_free(SceneReader *reader)
{
    for (PartKind kind = 0; kind < PART_KIND_COUNT; kind++) {
        free(reader->sources[kind].items);
    }
    name_map_free(&reader->name_numbers);
    name_map_free(&reader->broken_assets);
    arena_free(&reader->scratch);
}
