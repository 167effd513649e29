/* Follows a dotted path through the tables. */
#include "scene/property_path.h"

#include <stdio.h>
#include <string.h>

#include "base/suggest.h"
#include "base/word.h"
#include "scene/limits.h"
#include "scene/shader/graph_values.h"
#include "scene/tables.h"

/* Names are searched one by one, for each track. */
enum {
    MOST_NAMED_ITEMS = 4096
};

/* How far a path has been followed: to a record inside a part. */
typedef struct {
    const Scene *scene;
    const char *path;
    const char *rest;
    const Table *table;
    PropertyAddress at;
    tw_error *error;
} PathCursor;

static const char *record_of(const PathCursor *cursor)
{
    return (const char *)parts_get(&cursor->scene->parts, cursor->at.kind, cursor->at.index) +
           cursor->at.offset;
}

static void enter_part(PathCursor *cursor, PartKind kind, int32_t index)
{
    cursor->table = part_table(kind);
    cursor->at = (PropertyAddress){.kind = kind, .index = index, .component = NONE};
}

static void advance(PathCursor *cursor, size_t length)
{
    cursor->rest += length + (cursor->rest[length] == '.');
}

/* The length of the path so far, for "%.*s". */
static int done_length(const PathCursor *cursor)
{
    int length = (int)(cursor->rest - cursor->path);
    return length - (length > 0 && cursor->rest[-1] == '.');
}

/* Takes the next word of the path as a row. */
static bool take_row(PathCursor *cursor)
{
    char word[SCENE_MOST_NAME_BYTES] = {0};
    size_t length = strcspn(cursor->rest, ".");
    memcpy(word, cursor->rest, length < sizeof word ? length : sizeof word - 1);
    size_t offset = 0;
    const Property *row = table_find(cursor->table, word, &offset);
    int32_t bone = cursor->table == &NODE_TABLE ? ((const Node *)record_of(cursor))->bone : NONE;
    if (!row && bone != NONE && table_find(&BONE_TABLE, word, NULL)) {
        enter_part(cursor, PART_BONE, bone);
        row = table_find(&BONE_TABLE, word, &offset);
    }
    if (!row && cursor->table == &SETTINGS_TABLE &&
        (table_find(&NODE_TABLE, word, NULL) || table_find(&MATERIAL_TABLE, word, NULL))) {
        return fail_with(cursor->error, TW_BAD_INPUT,
                         "\"%s\" needs an \"object\" or a \"material\" to belong to", word);
    }
    if (!row) {
        Suggestion suggestion = {.word = word};
        table_offer_keys(cursor->table, &suggestion);
        return fail_with(cursor->error, TW_BAD_INPUT, "unknown property \"%s\"%s", word,
                         suggestion_text(&suggestion));
    }
    advance(cursor, length);
    cursor->at.property = row;
    cursor->at.offset += (uint32_t)offset;
    return true;
}

/* The names by which a path may call a span's parts, which lie in a row of records. */
typedef struct {
    const char *first; /* NULL if they have none */
    size_t stride;
} ItemNames;

static ItemNames item_names(const PathCursor *cursor, PartKind kind, Span span)
{
    const Scene *scene = cursor->scene;
    if (span.count == 0) {
        return (ItemNames){0};
    }
    if (kind == PART_SHAPE_WEIGHT) {
        int32_t mesh = scene->parts.nodes.items[cursor->at.index].mesh;
        return (ItemNames){mesh == NONE ? NULL : (const char *)&scene->meshes.items[mesh].shapes->name,
                           sizeof(BlendShape)};
    }
    for (RowWalk walk = table_walk(part_table(kind)); table_next(&walk);) {
        const Property *row = walk.row;
        bool is_name = row->type == PROPERTY_TEXT && row->size && row->name && strcmp(row->name, "name") == 0;
        if (is_name || row->type == PROPERTY_NAME) {
            const char *part = parts_get(&scene->parts, kind, span.first);
            return (ItemNames){part + walk.offset, part_table(kind)->record_size};
        }
    }
    return (ItemNames){0};
}

/* NULL if it has none. */
static const char *item_name(ItemNames names, int32_t item)
{
    return names.first ? *(const char *const *)(names.first + (size_t)item * names.stride) : NULL;
}

/* The number that the next word is, or NONE. */
static int32_t next_number(const PathCursor *cursor, size_t *length)
{
    enum {
        MOST_DIGITS = 9
    };
    *length = strspn(cursor->rest, "0123456789");
    bool is_number = *length > 0 && *length <= MOST_DIGITS && *length == strcspn(cursor->rest, ".");
    return is_number ? (int32_t)strtol(cursor->rest, NULL, 10) : NONE;
}

/* Takes one of a span's parts by name or by number. Names may hold dots, so the longest wins. */
static bool take_item(PathCursor *cursor, PartKind kind, Span span)
{
    ItemNames names = item_names(cursor, kind, span);
    int32_t found = NONE;
    size_t found_length = 0;
    bool has_too_many = span.count > MOST_NAMED_ITEMS;
    for (int32_t i = 0; i < span.count && !has_too_many; i++) {
        const char *name = item_name(names, i);
        const char *end = name ? word_after(cursor->rest, name) : NULL;
        if (end && end > cursor->rest + found_length && (*end == '.' || *end == '\0')) {
            found = i;
            found_length = (size_t)(end - cursor->rest);
        }
    }
    found = found == NONE ? next_number(cursor, &found_length) : found;
    if (found == NONE && has_too_many) {
        return fail_with(cursor->error, TW_BAD_INPUT,
                         "\"%.*s\" has more than the limit of %d that go by name; give a number",
                         done_length(cursor), cursor->path, MOST_NAMED_ITEMS);
    }
    if (found == NONE || found >= span.count) {
        Suggestion suggestion = {.word = cursor->rest};
        for (int32_t i = 0; i < span.count; i++) {
            suggestion_offer(&suggestion, item_name(names, i));
        }
        return fail_with(cursor->error, TW_BAD_INPUT, "\"%s\" is not among the %d of \"%.*s\"%s",
                         cursor->rest, span.count, done_length(cursor), cursor->path,
                         suggestion_text(&suggestion));
    }
    advance(cursor, found_length);
    enter_part(cursor, kind, span.first + found);
    return true;
}

static bool take_component(PathCursor *cursor)
{
    const Property *row = cursor->at.property;
    int width = property_width(row->type);
    const char *letters = row->type == PROPERTY_COLOR ? "rgb" : "xyzw";
    if (width < 2) {
        return fail_with(cursor->error, TW_BAD_INPUT, "\"%.*s\" has no parts", done_length(cursor),
                         cursor->path);
    }
    for (int i = 0; i < width; i++) {
        if ((word_lower(cursor->rest[0]) == letters[i] || cursor->rest[0] == '0' + i) && !cursor->rest[1]) {
            cursor->at.component = i;
            return true;
        }
    }
    return fail_with(cursor->error, TW_BAD_INPUT, "\"%.*s\" has no part \"%s\"; its parts are %c to %c",
                     done_length(cursor), cursor->path, cursor->rest, letters[0], letters[width - 1]);
}

/* Goes into the group or the part that the last row holds. */
static bool enter_row(PathCursor *cursor)
{
    const Property *row = cursor->at.property;
    if (row->type == PROPERTY_GROUP) {
        cursor->table = row->table;
    } else if (row->type != PROPERTY_PART) {
        return take_item(cursor, row->kind, *(const Span *)record_of(cursor));
    } else if (*(const int32_t *)record_of(cursor) != NONE) {
        enter_part(cursor, row->kind, *(const int32_t *)record_of(cursor));
    } else {
        return fail_with(cursor->error, TW_BAD_INPUT, "it has no \"%.*s\"", done_length(cursor),
                         cursor->path);
    }
    return true;
}

/* A path that ends at a record means its shorthand. */
static bool take_shorthand(PathCursor *cursor)
{
    size_t offset = 0;
    const char *shorthand = cursor->table->shorthand;
    cursor->at.property = shorthand ? table_find(cursor->table, shorthand, &offset) : NULL;
    cursor->at.offset += (uint32_t)offset;
    if (!cursor->at.property) {
        Suggestion suggestion = {.word = ""};
        table_offer_keys(cursor->table, &suggestion);
        return fail_with(cursor->error, TW_BAD_INPUT, "\"%s\" holds several properties, so name one%s",
                         cursor->path, suggestion_text(&suggestion));
    }
    return true;
}

/* Takes "LIST.NAME." where `names` has NAME after `prefix`. Names may hold dots, so the longest wins. */
static void take_named_part(PathCursor *cursor, const char *list, const char *prefix, PartKind kind)
{
    const NameMap *names = kind == PART_NODE ? &cursor->scene->node_names : &cursor->scene->material_names;
    const char *start = word_after(cursor->rest, list);
    char name[2 * SCENE_MOST_NAME_BYTES];
    for (const char *dot = start ? strchr(start, '.') : NULL; dot && dot - start <= SCENE_MOST_NAME_BYTES;
         dot = strchr(dot + 1, '.')) {
        snprintf(name, sizeof name, "%s%s%.*s", prefix, *prefix ? "/" : "", (int)(dot - start), start);
        int32_t found = name_map_get(names, name);
        if (found != NONE) {
            enter_part(cursor, kind, found);
            cursor->rest = dot + 1;
        }
    }
}

/* A path may spell out the way to an object, a material or a bone, as an override does. */
static void take_owner(PathCursor *cursor)
{
    if (cursor->at.kind == PART_SETTINGS) {
        take_named_part(cursor, "materials.", "", PART_MATERIAL);
    }
    if (cursor->at.kind == PART_SETTINGS) {
        take_named_part(cursor, "objects.", "", PART_NODE);
    }
    if (cursor->at.kind == PART_NODE) {
        take_named_part(cursor, "armature.bones.", ((const Node *)record_of(cursor))->name, PART_NODE);
    }
}

static bool take_node_value(PathCursor *cursor, const ShaderNode *node)
{
    int32_t value = 0;
    advance(cursor, strlen(node->name));
    if (!graph_value_at(node, &cursor->rest, &value, cursor->error)) {
        return false;
    }
    enter_part(cursor, PART_SHADER_VALUE, node->values.first + value);
    cursor->at.property = shader_value_row(node->type, value);
    if (((const ShaderValue *)record_of(cursor))->link.node != NONE || cursor->at.property->source) {
        return fail_with(cursor->error, TW_BAD_INPUT,
                         "\"%.*s\" is linked, so name an input of the node that gives it",
                         done_length(cursor), cursor->path);
    }
    return !*cursor->rest || take_component(cursor);
}

/* The path has come to a row of a record that has this graph, and named none of its nodes. */
static bool check_unlinked(const PathCursor *cursor, const ShaderGraph *graph)
{
    const Property *row = cursor->at.property;
    if (row->type == PROPERTY_GRAPH) {
        const char *rest = cursor->rest;
        Suggestion suggestion = {.word = rest};
        for (int32_t i = 0; graph && i < graph->node_count; i++) {
            suggestion_offer(&suggestion, word_after(graph->nodes[i].name, "nodes."));
        }
        return fail_with(cursor->error, TW_BAD_INPUT, "\"%s\" is no value of a named node%s", rest,
                         suggestion_text(&suggestion));
    }
    return !graph || !graph_gives(graph, row->root) ||
           fail_with(cursor->error, TW_BAD_INPUT,
                     "\"%.*s\" is linked, so name an input of the node that gives it", done_length(cursor),
                     cursor->path);
}

static bool follow(PathCursor *cursor)
{
    const ShaderGraph *latest_graph = NULL; /* the rows of a volume link to its owner's */
    take_owner(cursor);
    while (*cursor->rest) {
        const ShaderGraph *graph = graph_of(cursor->table, record_of(cursor));
        const ShaderNode *node = graph ? graph_node_at(graph, cursor->rest) : NULL;
        if (node) {
            return take_node_value(cursor, node);
        }
        latest_graph = graph ? graph : latest_graph;
        if (!take_row(cursor) || !check_unlinked(cursor, latest_graph)) {
            return false;
        }
        const Property *row = cursor->at.property;
        if (row->size == 0 || row->type == PROPERTY_ARRAY) {
            return fail_with(cursor->error, TW_BAD_INPUT, "\"%.*s\" cannot change over time%s",
                             done_length(cursor), cursor->path,
                             strcmp(row->name, "mesh") == 0 ? "; key \"scale\" or \"shape_weights\" instead"
                                                            : "");
        }
        if (!property_table(row)) {
            return !*cursor->rest || take_component(cursor);
        }
        if (!enter_row(cursor)) {
            return false;
        }
    }
    return take_shorthand(cursor);
}

bool property_resolve(const Scene *scene, PartKind kind, int32_t index, const char *path,
                      PropertyAddress *address, tw_error *error)
{
    PathCursor cursor = {.scene = scene, .path = path, .rest = path, .error = error};
    enter_part(&cursor, kind, index);
    if (!follow(&cursor)) {
        return false;
    }
    *address = cursor.at;
    return true;
}
