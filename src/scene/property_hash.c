/* Hashes of values, taken row by row. */
#include "scene/property_hash.h"

#include <string.h>

#include "scene/shader/node_types.h"

typedef struct {
    Hash *hash;
    const Scene *scene;
    const Parts *parts;
} Hasher;

static void add_text(const Hasher *hasher, const char *text)
{
    hash_add_text(hasher->hash, text ? text : "");
}

static void add_node(const Hasher *hasher, int32_t node)
{
    add_text(hasher, node == NONE ? NULL : hasher->parts->nodes.items[node].name);
}

static void add_rotation(const Hasher *hasher, const Rotation *rotation)
{
    if (rotation->is_euler) {
        HASH_ADD(hasher->hash, rotation->euler);
    } else {
        HASH_ADD(hasher->hash, rotation->quaternion);
    }
}

static void add_place(const Hasher *hasher, const Place *place)
{
    HASH_ADD(hasher->hash, place->is_set);
    if (place->is_set && place->node == NONE) {
        HASH_ADD(hasher->hash, place->point);
    } else if (place->is_set) {
        add_node(hasher, place->node);
    }
}

static void add_reference(const Hasher *hasher, PropertyType type, int32_t index)
{
    if (index == NONE || type == PROPERTY_NODE) {
        add_node(hasher, index);
    } else if (type == PROPERTY_MATERIAL) {
        add_text(hasher, hasher->parts->materials.items[index].name);
    } else {
        HASH_ADD(hasher->hash, hasher->scene->images.items[index].hash);
    }
}

static void add_file(const Hasher *hasher, const DataFile *file)
{
    const Hash contents = file ? file->hash : (Hash){0};
    HASH_ADD(hasher->hash, contents);
}

static void add_plain(const Hasher *hasher, PropertyType type, const void *value)
{
    switch (type) {
    case PROPERTY_TEXT:
    case PROPERTY_NAME:
        add_text(hasher, *(const char *const *)value);
        break;
    case PROPERTY_ROTATION:
        add_rotation(hasher, value);
        break;
    case PROPERTY_PLACE:
        add_place(hasher, value);
        break;
    case PROPERTY_NODE:
    case PROPERTY_MATERIAL:
    case PROPERTY_IMAGE:
        add_reference(hasher, type, *(const int32_t *)value);
        break;
    case PROPERTY_FILE:
        add_file(hasher, *(const DataFile *const *)value);
        break;
    case PROPERTY_OWNER:
        break;
    default:
        hash_add(hasher->hash, value, property_size(type));
    }
}

static void add_parts(const Hasher *hasher, PartKind kind, Span span)
{
    HASH_ADD(hasher->hash, span.count);
    for (int32_t i = 0; i < span.count; i++) {
        part_hash(hasher->hash, hasher->scene, hasher->parts, kind, span.first + i);
    }
}

static void add_array(const Hasher *hasher, const Property *property, const void *value)
{
    ITEMS(char) array;
    memcpy(&array, value, sizeof array);
    HASH_ADD(hasher->hash, array.count);
    for (size_t i = 0; i < array.count; i++) {
        const Table *table = property->table;
        if (table) {
            table_hash(hasher->hash, hasher->scene, hasher->parts, table,
                       array.items + i * table->record_size);
        } else {
            add_plain(hasher, property->item_type, array.items + i * property_size(property->item_type));
        }
    }
}

/* Adds nothing where there is no graph. Names do not count. */
static void add_graph(Hash *hash, const Scene *scene, const Parts *parts, const ShaderGraph *graph)
{
    if (!graph->roots) {
        return;
    }
    HASH_ADD(hash, graph->z_up);
    for (int root = 0; root < ROOT_COUNT; root++) {
        if (root >= ROOT_VOLUME && !graph_gives(graph, (ShaderRoot)root)) {
            continue;
        }
        if (root >= ROOT_VOLUME) {
            hash_add_text(hash, graph->roots[root].key);
        }
        HASH_ADD(hash, graph->roots[root].link);
    }
    for (int32_t i = 0; i < graph->node_count; i++) {
        const ShaderNode *node = &graph->nodes[i];
        hash_add_text(hash, shader_node_info(node->type)->table.name);
        for (int32_t k = 0; k < node->values.count; k++) {
            const ShaderValue *value = &parts->shader_values.items[node->values.first + k];
            const Property *row = shader_value_row(node->type, k);
            if (value->link.node != NONE) {
                HASH_ADD(hash, value->link);
            } else if (row->type == PROPERTY_LIST) {
                HASH_ADD(hash, value->integer);
            } else {
                property_hash(hash, scene, parts, row, value);
            }
        }
    }
}

void property_hash(Hash *hash, const Scene *scene, const Parts *parts, const Property *property,
                   const void *value)
{
    Hasher hasher = {hash, scene, parts};
    if (property->size == 0 || (property->is_added && property_is_default(property, value))) {
        return;
    }
    if (property->is_added) {
        add_text(&hasher, property->name);
    }
    if (property->type == PROPERTY_GROUP || property->type == PROPERTY_INLINE) {
        table_hash(hash, scene, parts, property->table, value);
    } else if (property->type == PROPERTY_PART) {
        int32_t index = *(const int32_t *)value;
        add_parts(&hasher, property->kind, (Span){index, index != NONE});
    } else if (property->type == PROPERTY_LIST || property->type == PROPERTY_MAP) {
        add_parts(&hasher, property->kind, *(const Span *)value);
    } else if (property->type == PROPERTY_GRAPH) {
        add_graph(hash, scene, parts, value);
    } else if (property->type == PROPERTY_ARRAY) {
        add_array(&hasher, property, value);
    } else {
        add_plain(&hasher, property->type, value);
    }
}

void table_hash(Hash *hash, const Scene *scene, const Parts *parts, const Table *table, const void *record)
{
    for (RowWalk walk = table_walk(table); table_next(&walk);) {
        property_hash(hash, scene, parts, walk.row, (const char *)record + walk.offset);
    }
}

void part_hash(Hash *hash, const Scene *scene, const Parts *parts, PartKind kind, int32_t index)
{
    table_hash(hash, scene, parts, part_table(kind), parts_get(parts, kind, index));
}
