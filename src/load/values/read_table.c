/* Reads a JSON object into a record, row by row. */
#include "load/values/read_table.h"

#include <string.h>

#include "base/suggest.h"
#include "load/shader/links.h"

/* One object that is being read. */
typedef struct {
    SceneReader *reader;
    const Json *json;
    int32_t node;
    const char *shorthand; /* if set, `json` is the value of this row, and no object */
} TableSource;

/* The key one level down whose own keys hold `key`, as "light" holds "power". */
static const char *find_holder(const Table *table, const Json *member)
{
    for (RowWalk walk = table_walk(table); table_next(&walk);) {
        const Table *inner = property_table(walk.row);
        bool is_likely = property_is_key(walk.row) &&
                         (!member->parent->parent || json_get(member->parent, walk.row->name));
        bool is_object = walk.row->type == PROPERTY_GROUP || walk.row->type == PROPERTY_PART;
        if (inner && is_likely && is_object && table_find(inner, member->key, NULL)) {
            return walk.row->name;
        }
    }
    return NULL;
}

static void check_keys(SceneReader *reader, const Json *json, const Table *table)
{
    for (uint32_t i = 0; i < json->count && !reader->stopped; i++) {
        const Json *member = &json->items[i];
        if (table_find_written(table, member->key)) {
            continue;
        }
        const char *holder = find_holder(table, member);
        Suggestion suggestion = {.word = member->key};
        table_offer_keys(table, &suggestion);
        if (holder) {
            reader_add_key_error(reader, member, "unknown key \"%s\" here; it belongs inside \"%s\"",
                                 member->key, holder);
        } else {
            reader_add_key_error(reader, member, "unknown key \"%.200s\"%s", member->key,
                                 suggestion_text(&suggestion));
        }
    }
}

static const Json *value_of(const TableSource *source, const Property *row)
{
    if (source->shorthand) {
        return strcmp(row->name, source->shorthand) == 0 ? source->json : NULL;
    }
    return json_get(source->json, row->name);
}

/* A bone's name is enough inside its own object. An object's parent is never its own bone. */
static void read_plain(const TableSource *source, const Json *json, const Property *row, void *value)
{
    SceneReader *reader = source->reader;
    int32_t object = source->node == NONE ? NONE : reader->scene->parts.nodes.items[source->node].object;
    PropertyType type = property_value_type(row);
    bool is_name = object != NONE && json->type == JSON_STRING;
    if (is_name && type == PROPERTY_NODE && !(object == source->node && strcmp(row->name, "parent") == 0)) {
        read_node_within(reader, json, object, json->string, value);
    } else if (is_name && type == PROPERTY_PLACE &&
               name_map_get(&reader->scene->node_names, json->string) == NONE) {
        Place *place = value;
        place->is_set |= read_node_within(reader, json, object, json->string, &place->node);
    } else {
        read_property(reader, json, row, value);
    }
}

static void read_array(const TableSource *source, const Json *json, const Property *row, void *value)
{
    SceneReader *reader = source->reader;
    if (!read_expect(reader, json, JSON_ARRAY)) {
        return;
    }
    Property item = {.type = row->item_type, .size = 1};
    Table plain = {.record_size = property_size(row->item_type), .rows = &item, .row_count = 1};
    const Table *table = row->table ? row->table : &plain;
    char *items = arena_new(&reader->scene->arena, json->count, table->record_size);
    if (!items) {
        reader_set_out_of_memory(reader);
        return;
    }
    for (uint32_t i = 0; i < json->count; i++) {
        void *record = items + i * table->record_size;
        table_set_defaults(table, record);
        if (row->table) {
            read_table(reader, &json->items[i], table, record, source->node);
        } else {
            read_plain(source, &json->items[i], row, record);
        }
    }
    ITEMS(char) array = {items, json->count};
    memcpy(value, &array, sizeof array);
}

static void read_part(const TableSource *source, const Json *json, PartKind kind, int32_t index)
{
    read_table(source->reader, json, part_table(kind), parts_at(&source->reader->scene->parts, kind, index),
               source->node);
}

/* A part that is there already, such as an asset's light, is added to. */
static bool ensure_part(SceneReader *reader, const Json *json, PartKind kind, int32_t *index)
{
    if (*index != NONE) {
        return reader_set_source(reader, kind, *index, json);
    }
    *index = reader_add_part(reader, kind, json);
    return *index != NONE;
}

static void read_span(const TableSource *source, const Json *json, const Property *row, Span *span)
{
    SceneReader *reader = source->reader;
    if (!read_expect(reader, json, row->type == PROPERTY_MAP ? JSON_OBJECT : JSON_ARRAY)) {
        return;
    }
    *span = (Span){(int32_t)parts_count(&reader->scene->parts, row->kind), 0};
    for (uint32_t i = 0; i < json->count && reader_add_part(reader, row->kind, &json->items[i]) != NONE;
         i++) {
        span->count++;
    }
    for (int32_t i = 0; i < span->count; i++) {
        read_part(source, &json->items[i], row->kind, span->first + i);
    }
}

static void read_row(const TableSource *source, const Json *json, const Property *row, void *value)
{
    switch (row->type) {
    case PROPERTY_GROUP:
        read_table(source->reader, json, row->table, value, source->node);
        break;
    case PROPERTY_PART:
        if (ensure_part(source->reader, json, row->kind, value)) {
            read_part(source, json, row->kind, *(int32_t *)value);
        }
        break;
    case PROPERTY_LIST:
    case PROPERTY_MAP:
        read_span(source, json, row, value);
        break;
    case PROPERTY_ARRAY:
        read_array(source, json, row, value);
        break;
    default:
        read_plain(source, json, row, value);
    }
}

/* Warns of keys that do nothing, such as a sun's "power". */
static void check_relevance(const TableSource *source, const Table *table, const char *record)
{
    size_t offset = 0;
    const Property *selector = table_selector(table, &offset);
    int32_t choice = selector ? *(const int32_t *)(record + offset) : 0;
    for (RowWalk walk = table_walk(table); selector && table_next(&walk);) {
        const Property *row = walk.row;
        const Json *json =
            row->only && !(row->only & BIT(choice)) && row->name ? value_of(source, row) : NULL;
        if (json) {
            reader_warn(source->reader, json, "has no effect where \"%s\" is \"%s\"", selector->name,
                        selector->words[choice]);
        }
    }
}

/* Fills in the rows that are no keys. This comes first, so that they are set even if the object is wrong. */
static void set_identity(const TableSource *source, const Table *table, char *record)
{
    for (RowWalk walk = table_walk(table); table_next(&walk);) {
        if (walk.row->type == PROPERTY_OWNER) {
            *(int32_t *)(record + walk.offset) = source->node;
        } else if (walk.row->type == PROPERTY_NAME) {
            const char *name =
                arena_text(&source->reader->scene->arena, source->json->key ? source->json->key : "");
            *(const char **)(record + walk.offset) = name ? name : "";
            if (!name) {
                reader_set_out_of_memory(source->reader);
            }
        }
    }
}

static void read_rows(const TableSource *source, const Table *table, char *record)
{
    SceneReader *reader = source->reader;
    size_t errors = reader->error_count;
    for (RowWalk walk = table_walk(table); table_next(&walk);) {
        const Property *row = walk.row;
        void *value = record + walk.offset;
        const Json *json = property_is_key(row) ? value_of(source, row) : NULL;
        if (property_is_inline_part(row) && ensure_part(reader, source->json, row->kind, value)) {
            char *part = parts_at(&reader->scene->parts, row->kind, *(int32_t *)value);
            set_identity(source, property_table(row), part);
            read_rows(source, property_table(row), part);
        } else if (json && !row->is_custom && !(property_takes_link(row) && json_is_link(json))) {
            read_row(source, json, row, value);
        } else if (!json && row->is_required) {
            reader_add_error(reader, source->json, "\"%s\" is missing", row->name);
        }
    }
    if (reader->error_count == errors) {
        check_relevance(source, table, record);
    }
}

bool read_table(SceneReader *reader, const Json *json, const Table *table, void *record, int32_t node)
{
    if (!json) {
        return false;
    }
    size_t errors = reader->error_count;
    TableSource source = {reader, json, node, json->type == JSON_OBJECT ? NULL : table->shorthand};
    set_identity(&source, table, record);
    if (!source.shorthand && !read_expect(reader, json, JSON_OBJECT)) {
        return false;
    }
    if (!source.shorthand) {
        check_keys(reader, json, table);
    }
    read_rows(&source, table, record);
    return reader->error_count == errors && !reader->stopped;
}
