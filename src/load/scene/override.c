/* Applies "PATH=VALUE" to the JSON of a scene, making whatever is missing on the way. */
#include <string.h>

#include "base/word.h"
#include "load/scene/document.h"
#include "load/values/read_value.h"
#include "scene/tables.h"

static const Location OVERRIDE_PLACE = {.file = OVERRIDE_FILE};

/* How far the path has been followed. */
typedef struct {
    SceneReader *reader;
    const char *path;
    const char *rest;
    Json *json;
    JsonShape shape;
} OverrideCursor;

#define cursor_fail(cursor, format, ...)                                                                     \
    reader_fail((cursor)->reader, &(Json){.where = OVERRIDE_PLACE}, "%s: " format, (cursor)->path,           \
                __VA_ARGS__)

/* Makes `json` a list or an object with room for `count` items, keeping those that it has. */
static bool resize(OverrideCursor *cursor, JsonType type, uint32_t count)
{
    Json *json = cursor->json;
    Json *items = ARENA_NEW(&cursor->reader->scratch, Json, count);
    if (!items) {
        return reader_fail_memory(cursor->reader);
    }
    for (uint32_t i = 0; i < count; i++) {
        items[i] = json->type == type && i < json->count ? json->items[i] : (Json){.where = OVERRIDE_PLACE};
        items[i].parent = json;
    }
    json->type = type;
    json->count = count;
    json->items = items;
    return true;
}

static void step_into(OverrideCursor *cursor, uint32_t index, size_t length)
{
    cursor->json = &cursor->json->items[index];
    cursor->shape = json_shape_inside(cursor->shape, cursor->json->key);
    cursor->rest += length + (cursor->rest[length] == '.');
}

int document_component_of(const char *rest)
{
    static const char *const SPELLINGS[] = {"xyzw", "rgba", "0123"};
    for (size_t i = 0; i < COUNT_OF(SPELLINGS) && rest[0] && !rest[1]; i++) {
        const char *letter = strchr(SPELLINGS[i], word_lower(rest[0]));
        if (letter) {
            return (int)(letter - SPELLINGS[i]);
        }
    }
    return NONE;
}

/* Writes a vector out as a list, from its default or from a form such as 2 or "#ff8800". */
static bool spell_out(OverrideCursor *cursor, int width)
{
    const Property *row = cursor->shape.row;
    Json *json = cursor->json;
    float numbers[4] = {(float)row->initial[0], (float)row->initial[1], (float)row->initial[2],
                        (float)row->initial[3]};
    if (json->type == JSON_OBJECT || (json->type == JSON_STRING && row->type == PROPERTY_PLACE)) {
        return cursor_fail(cursor, "\"%s\" is not written as numbers, so set it as a whole", row->name);
    }
    if (json->type != JSON_NULL &&
        !(row->type == PROPERTY_ROTATION ? read_float(cursor->reader, json, &numbers[1])
                                         : read_numbers(cursor->reader, json, row, numbers))) {
        return false;
    }
    if (!resize(cursor, JSON_ARRAY, (uint32_t)width)) {
        return false;
    }
    for (int i = 0; i < width; i++) {
        json->items[i].type = JSON_NUMBER;
        json->items[i].number = numbers[i];
    }
    return true;
}

static bool step_into_list(OverrideCursor *cursor)
{
    size_t length = strcspn(cursor->rest, ".");
    int component = document_component_of(cursor->rest);
    uint32_t count = cursor->json->count;
    bool is_number = length > 0 && strspn(cursor->rest, "0123456789") == length;
    unsigned long index = component != NONE ? (unsigned long)component : strtoul(cursor->rest, NULL, 10);
    if ((!is_number && component == NONE) || index > count) {
        return cursor_fail(cursor, "\"%.*s\" is no item of a list of %u; they count from 0", (int)length,
                           cursor->rest, count);
    }
    if (index == count && !resize(cursor, JSON_ARRAY, count + 1)) {
        return false;
    }
    step_into(cursor, (uint32_t)index, length);
    return true;
}

/* The member whose key starts the rest of the path. Names may hold dots, so the longest wins. */
static int32_t find_member(const OverrideCursor *cursor, size_t *found_length)
{
    int32_t found = NONE;
    *found_length = 0;
    bool is_map = cursor->shape.items || (cursor->shape.row && cursor->shape.row->type == PROPERTY_MAP);
    for (uint32_t i = 0; i < cursor->json->count; i++) {
        const char *key = cursor->json->items[i].key;
        size_t length = strlen(key);
        bool starts = is_map ? strncmp(cursor->rest, key, length) == 0 : word_is(cursor->rest, length, key);
        if (starts && length > *found_length && (cursor->rest[length] == '.' || !cursor->rest[length])) {
            found = (int32_t)i;
            *found_length = length;
        }
    }
    return found;
}

/* A new name runs up to the first word that is a key of what it names. */
static size_t new_name_length(const OverrideCursor *cursor)
{
    const Table *items = cursor->shape.items;
    size_t length = strcspn(cursor->rest, ".");
    if (!items) {
        return cursor->shape.row && cursor->shape.row->type == PROPERTY_MAP ? strlen(cursor->rest) : length;
    }
    for (size_t end = length; cursor->rest[end];) {
        char word[64] = {0};
        size_t word_length = strcspn(cursor->rest + end + 1, ".");
        memcpy(word, cursor->rest + end + 1, word_length < sizeof word ? word_length : 0);
        if (table_find_written(items, word)) {
            return end;
        }
        end += 1 + word_length;
    }
    return strlen(cursor->rest);
}

/* A mistyped name would quietly make a new object, and leave the one that was meant alone. */
static bool check_new_name(const OverrideCursor *cursor, const char *name, bool goes_deeper)
{
    if (!cursor->shape.items || !goes_deeper || strchr(name, '/')) {
        return true;
    }
    Suggestion suggestion = {.word = name};
    for (uint32_t i = 0; i < cursor->json->count; i++) {
        suggestion_offer(&suggestion, cursor->json->items[i].key);
    }
    if (suggestion.nearest) {
        return cursor_fail(cursor, "no %s is named \"%s\"%s To add one, set it to {} first",
                           cursor->shape.items->name, name, suggestion_text(&suggestion));
    }
    reader_warn_at(cursor->reader, OVERRIDE_PLACE, "%s: no %s was named \"%s\", so this adds one",
                   cursor->path, cursor->shape.items->name, name);
    return true;
}

static bool step_into_object(OverrideCursor *cursor)
{
    size_t length = 0;
    int32_t index = find_member(cursor, &length);
    if (index == NONE) {
        length = new_name_length(cursor);
        const char *key = arena_format(&cursor->reader->scratch, "%.*s", (int)length, cursor->rest);
        if (!key) {
            return reader_fail_memory(cursor->reader);
        }
        index = (int32_t)cursor->json->count;
        if (!check_new_name(cursor, key, cursor->rest[length]) ||
            !resize(cursor, JSON_OBJECT, (uint32_t)index + 1)) {
            return false;
        }
        cursor->json->items[index].key = key;
    }
    step_into(cursor, (uint32_t)index, length);
    return true;
}

/* Turns a short form, such as a texture's file name, into the object that it stands for. */
static bool expand_shorthand(OverrideCursor *cursor)
{
    Json value = *cursor->json;
    if (!resize(cursor, JSON_OBJECT, 1)) {
        return false;
    }
    value.key = cursor->shape.keys->shorthand;
    value.parent = cursor->json;
    cursor->json->items[0] = value;
    return true;
}

static bool step(OverrideCursor *cursor)
{
    Json *json = cursor->json;
    const Property *row = cursor->shape.row;
    int width = row ? property_width(row->type) : 0;
    bool is_node = row && property_takes_link(row) && json->type == JSON_OBJECT;
    if (width > 1 && !is_node && json->type != JSON_ARRAY && document_component_of(cursor->rest) != NONE) {
        return spell_out(cursor, width) && step_into_list(cursor);
    }
    bool is_list = row && (row->type == PROPERTY_LIST || row->type == PROPERTY_ARRAY);
    bool is_new_form =
        row && row->type == PROPERTY_ROTATION && json->type == JSON_ARRAY && strlen(cursor->rest) > 1;
    if (json->type == JSON_NULL || is_new_form) {
        json->where = OVERRIDE_PLACE;
        json->type = is_list ? JSON_ARRAY : JSON_OBJECT;
        json->count = 0;
    }
    if (json->type != JSON_OBJECT && cursor->shape.keys && cursor->shape.keys->shorthand &&
        !expand_shorthand(cursor)) {
        return false;
    }
    if (json->type != JSON_ARRAY && json->type != JSON_OBJECT) {
        return cursor_fail(cursor, "%s has no part \"%s\"", json_type_name(json), cursor->rest);
    }
    return json->type == JSON_ARRAY ? step_into_list(cursor) : step_into_object(cursor);
}

static bool takes_text(const Property *row)
{
    return row &&
           (row->type == PROPERTY_TEXT || row->type == PROPERTY_NODE || row->type == PROPERTY_MATERIAL ||
            row->type == PROPERTY_IMAGE || row->type == PROPERTY_FILE);
}

static bool set_value(OverrideCursor *cursor, const char *text)
{
    Arena *scratch = &cursor->reader->scratch;
    Json plain = {.type = JSON_STRING, .string = arena_text(scratch, text)};
    char *copy = arena_text(scratch, text);
    tw_error error = {.status = TW_SYSTEM};
    const Json *value = plain.string && copy ? json_parse(scratch, copy, OVERRIDE_FILE, &error) : NULL;
    if (!value && error.status == TW_SYSTEM) {
        return reader_fail_memory(cursor->reader);
    }
    if (!value && (text[0] == '{' || text[0] == '[')) {
        return cursor_fail(cursor, "at character %d of the value: %s", error.column, error.message);
    }
    if (!value || (value->type == JSON_NUMBER && takes_text(cursor->shape.row))) {
        value = &plain;
    }
    Json *json = cursor->json;
    Json old = *json;
    *json = *value;
    json->key = old.key;
    json->parent = old.parent;
    json_place(json, OVERRIDE_PLACE);
    return true;
}

void document_override(SceneReader *reader, Json *document, const char *assignment)
{
    const char *equals = strchr(assignment, '=');
    if (!equals || equals == assignment) {
        reader_add_error(reader, &(Json){.where = OVERRIDE_PLACE},
                         "expected PATH=VALUE, such as render.samples=8, but found \"%s\"", assignment);
        return;
    }
    int length = (int)(equals - assignment);
    while (length > 1 && assignment[length - 1] == ' ') {
        length--;
    }
    const char *path = arena_format(&reader->scratch, "%.*s", length, assignment);
    if (!path) {
        reader_set_out_of_memory(reader);
        return;
    }
    OverrideCursor cursor = {reader, path, path, document, {.keys = &SETTINGS_TABLE}};
    bool ok = true;
    for (int depth = 0; ok && *cursor.rest; depth++) {
        ok = depth < JSON_MOST_DEPTH ? step(&cursor)
                                     : cursor_fail(&cursor, "it is deeper than %d", JSON_MOST_DEPTH);
    }
    if (ok) {
        set_value(&cursor, equals + 1 + strspn(equals + 1, " "));
    }
    json_link(document);
}
