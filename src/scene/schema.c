/* Writes the tables of properties as a JSON Schema, draft 7. It describes the plain form of a scene, which is
 * the one that an editor should offer; the reader takes more. */
#include <string.h>

#include <tweenray/scene.h>

#include "base/text.h"
#include "scene/shader/node_types.h"
#include "scene/tables.h"

typedef struct {
    Text text;
    ARRAY(const Table *) tables; /* those that were referred to, in order */
} Schema;

/* A node, a link or a constant. */
#define TERM "{'$ref': '#/definitions/shader_term'}"

/* Adds JSON in which ' stands for ". */
static void add(Schema *schema, const char *json)
{
    for (; *json; json++) {
        text_add_bytes(&schema->text, *json == '\'' ? "\"" : json, 1);
    }
}

static void list_table(Schema *schema, const Table *table)
{
    bool is_listed = false;
    for (size_t i = 0; i < schema->tables.count; i++) {
        is_listed |= schema->tables.items[i] == table;
    }
    if (!is_listed && !ARRAY_PUSH(&schema->tables, table)) {
        schema->text.failed = true;
    }
}

static void add_reference(Schema *schema, const Table *table)
{
    list_table(schema, table);
    text_format(&schema->text, "{\"$ref\": \"#/definitions/%s\"}", table->name);
}

static void add_range(Schema *schema, const Property *row)
{
    if (property_has_range(row) && isfinite(row->minimum)) {
        add(schema, row->excludes_minimum ? ", 'exclusiveMinimum': " : ", 'minimum': ");
        text_format(&schema->text, "%.15g", row->minimum);
    }
    if (property_has_range(row) && isfinite(row->maximum)) {
        text_format(&schema->text, ", \"maximum\": %.15g", row->maximum);
    }
}

/* A keyword that does not suit a value's type passes it, so one schema covers all the forms. */
static void add_vector(Schema *schema, const Property *row, PropertyType type)
{
    int width = property_width(type);
    if (type == PROPERTY_COLOR) {
        add(schema, "'type': ['array', 'number', 'string'], 'pattern': '^#([0-9a-fA-F]{3}){1,2}$'");
    } else if (type == PROPERTY_PLACE) {
        add(schema, "'type': ['array', 'string']");
    } else if (type == PROPERTY_ROTATION) {
        add(schema,
            row->is_uniform ? "'type': ['array', 'object', 'number']" : "'type': ['array', 'object']");
        add(schema, ", 'if': {'type': 'object'}, 'then': {'$ref': '#/definitions/turn'}");
    } else {
        add(schema, row->is_uniform ? "'type': ['array', 'number']" : "'type': 'array'");
    }
    text_format(&schema->text, ", \"minItems\": %d, \"maxItems\": %d", width - row->is_planar, width);
    add(schema, ", 'items': {'type': 'number'");
    add_range(schema, row);
    add(schema, "}");
    add_range(schema, row);
}

static void add_words(Schema *schema, const char *const *words)
{
    add(schema, "'enum': [");
    for (const char *const *word = words; *word; word++) {
        add(schema, word == words ? "" : ", ");
        text_add_json(&schema->text, *word);
        if (strspn(*word, "0123456789") == strlen(*word)) {
            text_format(&schema->text, ", %s", *word);
        }
    }
    add(schema, "]");
}

static void add_plain(Schema *schema, const Property *row, PropertyType type)
{
    if (type == PROPERTY_BOOL) {
        add(schema, "'type': 'boolean'");
    } else if (type == PROPERTY_ENUM) {
        add_words(schema, row->words);
    } else if (property_width(type) == 1) {
        add(schema, type == PROPERTY_INT ? "'type': 'integer'" : "'type': 'number'");
        add_range(schema, row);
    } else if (property_width(type) > 1) {
        add_vector(schema, row, type);
    } else {
        add(schema, "'type': 'string'");
    }
}

static void add_list(Schema *schema, const Property *row, const Table *table)
{
    add(schema, "'type': 'array', 'items': ");
    if (!table) {
        add(schema, "{");
        add_plain(schema, row, row->item_type);
        add(schema, "}");
        return;
    }
    add(schema,
        row->takes_pairs ? "{'if': {'type': 'array'}, 'then': {'minItems': 2, 'maxItems': 2}, 'else': " : "");
    add_reference(schema, table);
    add(schema, row->takes_pairs ? "}" : "");
}

static void add_keywords(Schema *schema, const Property *row)
{
    const Table *table = property_table(row);
    if (property_takes_link(row) && row->type == PROPERTY_ANY) {
        add(schema, "'allOf': [" TERM "]");
    } else if (property_takes_link(row)) {
        add(schema, "'if': {'type': ['object', 'string'], 'pattern': '^@'}, 'then': " TERM ", 'else': {");
        add_plain(schema, row, row->type);
        add(schema, "}");
    } else if (row->type == PROPERTY_GRAPH) {
        add(schema, "'type': 'object', 'properties': {'extras': {}}, 'additionalProperties': " TERM);
    } else if (row->schema) {
        add(schema, row->schema);
        add_range(schema, row);
        if (row->table) {
            list_table(schema, row->table);
        }
    } else if (row->type == PROPERTY_LIST || row->type == PROPERTY_ARRAY) {
        add_list(schema, row, table);
    } else if (row->type == PROPERTY_MAP) {
        /* null removes an entry that an included file made. */
        add(schema, "'type': 'object', 'properties': {'extras': {}}, "
                    "'additionalProperties': {'if': {'type': 'null'}, 'else': ");
        add_reference(schema, table);
        add(schema, "}");
    } else if (table) {
        add(schema, "'allOf': [");
        add_reference(schema, table);
        add(schema, "]");
    } else {
        add_plain(schema, row, row->type);
    }
}

static void add_default(Schema *schema, const Property *row)
{
    int width = property_width(row->type);
    bool is_given = !row->default_text && !row->is_required &&
                    (row->size || row->initial[0] != 0 || row->initial[1] != 0);
    if (row->type == PROPERTY_ENUM && !row->default_text && !row->is_required) {
        text_format(&schema->text, ", \"default\": \"%s\"", row->words[(int)row->initial[0]]);
    } else if (is_given && row->type == PROPERTY_BOOL) {
        add(schema, row->initial[0] != 0 ? ", 'default': true" : ", 'default': false");
    } else if (is_given && width > 0 && row->type != PROPERTY_PLACE) {
        add(schema, width > 1 ? ", 'default': [" : ", 'default': ");
        for (int i = 0; i < width; i++) {
            text_format(&schema->text, i ? ", %.15g" : "%.15g", row->initial[i]);
        }
        add(schema, width > 1 ? "]" : "");
    }
}

static void add_description(Schema *schema, const Property *row, const Property *selector)
{
    Text words = {0};
    text_format(&words, "%s.", row->description);
    if (row->only && selector) {
        text_format(&words, " Only where `%s` is", selector->name);
        const char *separator = " ";
        uint32_t left = row->only;
        for (unsigned i = 0; left && selector->words[i]; i++) {
            if (left & BIT(i)) {
                left &= ~BIT(i);
                text_format(&words, "%s`%s`", separator, selector->words[i]);
                separator = left & (left - 1) ? ", " : " or ";
            }
        }
        text_add(&words, ".");
    }
    text_add(&words, row->is_keyed ? " Can be keyed." : "");
    if (row->default_text) {
        text_format(&words, " Default: %s.", row->default_text);
    }
    add(schema, "'description': ");
    text_add_json(&schema->text, words.failed ? "" : words.data);
    schema->text.failed |= words.failed;
    free(words.data);
}

static void add_properties(Schema *schema, const Table *table, Text *required)
{
    for (RowWalk walk = table_walk(table); table_next(&walk);) {
        const Property *row = walk.row;
        if (property_is_inline_part(row)) {
            add_properties(schema, property_table(row), required);
        } else if (property_is_key(row)) {
            text_format(&schema->text, "        \"%s\": {", row->name);
            add_description(schema, row, table_selector(table, NULL));
            add(schema, ", ");
            add_keywords(schema, row);
            add_default(schema, row);
            add(schema, "},\n");
        }
        if (row->is_required) {
            text_format(required, "%s\"%s\"", required->size ? ", " : "", row->name);
        }
    }
}

/* `more` is further properties, each with its comma. */
static void add_table(Schema *schema, const Table *table, const char *more)
{
    if (table->shorthand) {
        add(schema, "      'if': {'type': 'object'},\n      'else': {");
        add_keywords(schema, table_find(table, table->shorthand, NULL));
        text_format(&schema->text,
                    "},\n      \"description\": \"If `%s` is the only key that you need, you can write its "
                    "value in place of the whole object.\",\n",
                    table->shorthand);
    } else {
        add(schema, "      'type': 'object',\n");
    }
    Text required = {0};
    add(schema, "      'properties': {\n");
    add(schema, more);
    add_properties(schema, table, &required);
    add(schema, "        '$schema': {'description': 'For editors; ignored.', 'type': 'string'},\n"
                "        'extras': {'description': 'Any notes of your own; ignored.'}\n      },\n");
    if (required.size) {
        text_format(&schema->text, "      \"required\": [%s],\n", required.data);
    }
    add(schema, "      'additionalProperties': false");
    schema->text.failed |= required.failed;
    free(required.data);
}

static void add_shader_node(Schema *schema, const ShaderNodeInfo *info)
{
    Text keys = {0};
    text_format(&keys, "        'node': {'const': '%s'},\n        'output': {'enum': [", info->table.name);
    for (int32_t i = 0; i < info->output_count; i++) {
        text_format(&keys, "%s'%s'", i ? ", " : "", info->outputs[i].name);
    }
    text_add(&keys, "]},\n");
    text_format(&schema->text, "    \"%s_node\": {\n      \"description\": ", info->table.name);
    text_add_json(&schema->text, info->description);
    add(schema, ",\n");
    add_table(schema, &info->table, keys.failed ? "" : keys.data);
    add(schema, "\n    },\n");
    schema->text.failed |= keys.failed;
    free(keys.data);
}

/* A table for each type of node, and the choice between them by the key "node". */
static void add_shader_nodes(Schema *schema)
{
    Text names = {0};
    Text choices = {0};
    for (int32_t type = 0; type < SHADER_NODE_TYPE_COUNT; type++) {
        const ShaderNodeInfo *info = shader_node_info(type);
        if (!(info->flags & NODE_INTERNAL)) {
            add_shader_node(schema, info);
            text_format(&names, "%s'%s'", names.size ? ", " : "", info->table.name);
            text_format(&choices,
                        ",\n        {'if': {'properties': {'node': {'const': '%s'}}}, 'then': {'$ref': "
                        "'#/definitions/%s_node'}}",
                        info->table.name, info->table.name);
        }
    }
    add(schema, "    'shader_term': {\n      'type': ['object', 'string', 'number', 'array'],\n"
                "      'if': {'anyOf': [{'not': {'type': 'object'}}, {'required': ['group']}]},\n"
                "      'then': {'properties': {'group': {'type': 'string'}, 'output': {'type': 'string'}, "
                "'extras': {}}, "
                "'additionalProperties': " TERM
                "},\n      'else': {'allOf': [{'required': ['node'], 'properties': {'node': {'enum': [");
    add(schema, names.failed ? "" : names.data);
    add(schema, "]}}}");
    add(schema, choices.failed ? "" : choices.data);
    add(schema, "]}\n    },\n");
    schema->text.failed |= names.failed || choices.failed;
    free(names.data);
    free(choices.data);
}

char *tw_scene_schema(tw_error *error)
{
    Schema schema = {0};
    add(&schema,
        "{\n  '$schema': 'http://json-schema.org/draft-07/schema#',\n  'title': 'Tweenray scene',\n");
    add_table(&schema, &SETTINGS_TABLE, "");
    add(&schema, ",\n  'definitions': {\n");
    add_shader_nodes(&schema);
    for (size_t i = 0; i < schema.tables.count; i++) {
        text_format(&schema.text, "    \"%s\": {\n", schema.tables.items[i]->name);
        add_table(&schema, schema.tables.items[i], "");
        add(&schema, "\n    },\n");
    }
    add(&schema, "    'turn': {\n      'properties': {\n"
                 "        'quaternion': {'description': '[w, x, y, z], of any length.', 'type': 'array', "
                 "'items': {'type': 'number'}, 'minItems': 4, 'maxItems': 4},\n"
                 "        'axis': {'description': 'A direction, of any length.', 'type': 'array', "
                 "'items': {'type': 'number'}, 'minItems': 3, 'maxItems': 3},\n"
                 "        'angle': {'description': 'Degrees about the axis.', 'type': 'number'},\n"
                 "        'extras': {}\n      },\n"
                 "      'oneOf': [{'required': ['quaternion']}, {'required': ['axis', 'angle']}],\n"
                 "      'additionalProperties': false\n    }\n  }\n}\n");
    free(schema.tables.items);
    if (schema.text.failed) {
        free(schema.text.data);
        (void)fail_memory(error);
        return NULL;
    }
    return schema.text.data;
}
