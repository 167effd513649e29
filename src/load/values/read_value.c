/* Reads words, names and files, and any row's value by its type. */
#include "load/values/read_value.h"

#include <stdio.h>
#include <string.h>

#include "base/suggest.h"
#include "base/word.h"
#include "load/files/accents.h"
#include "load/files/files.h"
#include "scene/limits.h"

bool read_expect(SceneReader *reader, const Json *json, JsonType type)
{
    if (json && json->type != type) {
        return reader_fail(reader, json, "expected %s, but found %s", json_type_name(&(Json){.type = type}),
                           json_type_name(json));
    }
    return json != NULL;
}

bool read_bool(SceneReader *reader, const Json *json, bool *value)
{
    static const char *const WORDS[] = {"false", "true", "0", "1", "no", "yes", "off", "on"};
    for (size_t i = 0; json && json->type == JSON_STRING && i < COUNT_OF(WORDS); i++) {
        if (word_equal(json->string, WORDS[i])) {
            *value = i % 2;
            return true;
        }
    }
    if (json && json->type == JSON_NUMBER && (json->number == 0 || json->number == 1)) {
        *value = json->number == 1;
        return true;
    }
    if (!read_expect(reader, json, JSON_BOOL)) {
        return false;
    }
    *value = json->boolean;
    return true;
}

bool read_text(SceneReader *reader, const Json *json, const char **value)
{
    if (!read_expect(reader, json, JSON_STRING)) {
        return false;
    }
    *value = json->string;
    return true;
}

/* "Catmull-Rom" and "dual quaternion" are the words with underscores. */
static bool spells(const char *text, const char *word)
{
    text += strspn(text, " ");
    for (; *word; text++, word++) {
        if (word_lower(*text) != word_lower(*word) && !(*word == '_' && (*text == '-' || *text == ' '))) {
            return false;
        }
    }
    return text[strspn(text, " ")] == '\0';
}

bool read_word(SceneReader *reader, const Json *json, const char *const *words, int32_t *index)
{
    const char *text = NULL;
    if (json && json->type == JSON_NUMBER) {
        text = arena_format(&reader->scratch, "%.15g", json->number);
        if (!text) {
            return reader_fail_memory(reader);
        }
    } else if (!read_text(reader, json, &text)) {
        return false;
    }
    for (int32_t i = 0; words[i]; i++) {
        if (spells(text, words[i])) {
            *index = i;
            return true;
        }
    }
    Suggestion suggestion = {.word = text};
    for (; *words; words++) {
        suggestion_offer(&suggestion, *words);
    }
    return reader_fail(reader, json, "unknown word \"%.200s\"%s", text, suggestion_text(&suggestion));
}

/* The name as it is written, or else with its accents spelled the other way. */
static int32_t find_name(SceneReader *reader, const NameMap *names, const char *name)
{
    int32_t found = name_map_get(names, name);
    Arena spellings = {0};
    bool is_ascii = true;
    for (const char *at = name; found == NONE && *at; at++) {
        is_ascii &= (unsigned char)*at < 0x80;
    }
    for (AccentForm form = 0; form < ACCENT_FORM_COUNT && found == NONE && !is_ascii; form++) {
        const char *respelled = accents_respell(&spellings, name, form);
        found = respelled ? name_map_get(names, respelled) : NONE;
        if (!respelled) {
            reader_set_out_of_memory(reader);
        }
    }
    arena_free(&spellings);
    return found;
}

bool read_node_within(SceneReader *reader, const Json *json, int32_t object, const char *name, int32_t *node)
{
    const Scene *scene = reader->scene;
    const char *prefix = object == NONE ? NULL : scene->parts.nodes.items[object].name;
    char buffer[2 * SCENE_MOST_NAME_BYTES];
    bool fits = prefix && (size_t)snprintf(buffer, sizeof buffer, "%s/%s", prefix, name) < sizeof buffer;
    const char *inner = fits ? buffer : name;
    int32_t found = find_name(reader, &scene->node_names, inner);
    found = found == NONE ? find_name(reader, &scene->node_names, name) : found;
    if (found != NONE) {
        *node = found;
        return true;
    }
    if (reader->stopped || reader_is_below(&reader->broken_assets, inner) ||
        reader_is_below(&reader->broken_assets, name)) {
        return false;
    }
    Suggestion suggestion = {.word = name};
    for (size_t i = 0; i < scene->parts.nodes.count; i++) {
        const Node *known = &scene->parts.nodes.items[i];
        bool is_inner = prefix && known->object == object && (int32_t)i != object && known->name[0];
        suggestion_offer(&suggestion, is_inner ? known->name + strlen(prefix) + 1 : known->name);
    }
    return reader_fail(reader, json, "no object or bone is named \"%.200s\"%s", name,
                       suggestion_text(&suggestion));
}

bool read_node(SceneReader *reader, const Json *json, int32_t *node)
{
    const char *name = NULL;
    return read_text(reader, json, &name) && read_node_within(reader, json, NONE, name, node);
}

bool read_material(SceneReader *reader, const Json *json, int32_t *material)
{
    const Scene *scene = reader->scene;
    const char *name = NULL;
    if (!read_text(reader, json, &name)) {
        return false;
    }
    int32_t found = find_name(reader, &scene->material_names, name);
    if (found != NONE) {
        *material = found;
        return true;
    }
    if (reader->stopped || (reader->broken_assets.count && strchr(name, '/'))) {
        return false;
    }
    Suggestion suggestion = {.word = name};
    for (size_t i = DEFAULT_MATERIAL + 1; i < scene->parts.materials.count; i++) {
        suggestion_offer(&suggestion, scene->parts.materials.items[i].name);
    }
    return reader_fail(reader, json, "no material is named \"%.200s\"%s", name, suggestion_text(&suggestion));
}

static bool read_place(SceneReader *reader, const Json *json, Place *place)
{
    Place read = {.is_set = true, .node = NONE};
    if (json && json->type != JSON_STRING && json->type != JSON_ARRAY) {
        return reader_fail(reader, json, "expected a name or a point [x, y, z], but found %s",
                           json_type_name(json));
    }
    if (!json || !(json->type == JSON_STRING ? read_node(reader, json, &read.node)
                                             : read_vec3(reader, json, &read.point))) {
        return false;
    }
    *place = read;
    return true;
}

static bool read_kept_text(SceneReader *reader, const Json *json, const char **value)
{
    const char *text = NULL;
    if (!read_text(reader, json, &text)) {
        return false;
    }
    text = arena_text(&reader->scene->arena, text);
    *value = text ? text : *value;
    return text || reader_fail_memory(reader);
}

static bool read_image(SceneReader *reader, const Json *json, int32_t *image)
{
    const char *name = NULL;
    tw_error error;
    return read_text(reader, json, &name) && (files_read_image(reader, json->where, name, image, &error) ||
                                              reader_fail_with(reader, json, &error));
}

static bool read_data_file(SceneReader *reader, const Json *json, DataParser *parser, const DataFile **file)
{
    const char *name = NULL;
    tw_error error;
    return read_text(reader, json, &name) &&
           (files_read_data(reader, json->where, name, parser, file, &error) ||
            reader_fail_with(reader, json, &error));
}

static bool read_heading(SceneReader *reader, const Json *json, Rotation *rotation)
{
    float angle = 0;
    if (!read_float(reader, json, &angle)) {
        return false;
    }
    *rotation = (Rotation){true, vec3(0, angle, 0), QUAT_IDENTITY};
    return true;
}

static bool read_whole(SceneReader *reader, const Json *json, const Property *property, int32_t *value)
{
    double number = 0;
    if (!read_in_range(reader, json, property, &number)) {
        return false;
    }
    *value = (int32_t)number;
    return true;
}

bool read_property(SceneReader *reader, const Json *json, const Property *property, void *value)
{
    bool is_single = json && json->type != JSON_ARRAY && json->type != JSON_OBJECT;
    switch (property_value_type(property)) {
    case PROPERTY_BOOL:
        return read_bool(reader, json, value);
    case PROPERTY_INT:
        return read_whole(reader, json, property, value);
    case PROPERTY_DOUBLE:
        return read_in_range(reader, json, property, value);
    case PROPERTY_ENUM:
        return read_word(reader, json, property->words, value);
    case PROPERTY_TEXT:
        return read_kept_text(reader, json, value);
    case PROPERTY_ROTATION:
        return property->is_uniform && is_single ? read_heading(reader, json, value)
                                                 : read_rotation(reader, json, value);
    case PROPERTY_PLACE:
        return read_place(reader, json, value);
    case PROPERTY_NODE:
        return read_node(reader, json, value);
    case PROPERTY_MATERIAL:
        return read_material(reader, json, value);
    case PROPERTY_FILE:
        return read_data_file(reader, json, property->parser, value);
    case PROPERTY_IMAGE:
        return read_image(reader, json, value);
    default:
        return read_numbers(reader, json, property, value);
    }
}
