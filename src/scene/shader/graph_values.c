/* The values of a graph by their paths. */
#include "scene/shader/graph_values.h"

#include <stdio.h>
#include <string.h>

#include "base/word.h"

enum {
    MOST_KEY_BYTES = 64
};

const ShaderGraph *graph_of(const Table *table, const void *record)
{
    for (RowWalk walk = table_walk(table); table_next(&walk);) {
        if (walk.row->type == PROPERTY_GRAPH) {
            const ShaderGraph *graph = (const void *)((const char *)record + walk.offset);
            return graph->roots ? graph : NULL;
        }
    }
    return NULL;
}

bool materials_have_node(const Parts *parts, ShaderNodeType type)
{
    for (size_t i = 0; parts->shader_values.count > 0 && i < parts->materials.count; i++) {
        const ShaderGraph *graph = &parts->materials.items[i].graph;
        for (int32_t k = 0; k < graph->node_count; k++) {
            if (graph->nodes[k].type == (int32_t)type) {
                return true;
            }
        }
    }
    return false;
}

const ShaderNode *graph_node_at(const ShaderGraph *graph, const char *path)
{
    const ShaderNode *found = NULL;
    const char *longest = path;
    for (int32_t i = 0; i < graph->node_count; i++) {
        const char *end = word_after(path, graph->nodes[i].name);
        if (end && end > longest && (*end == '.' || *end == '\0')) {
            found = &graph->nodes[i];
            longest = end;
        }
    }
    return found;
}

/* Takes the next word of the path, if it is a key of the table. */
static const Property *take_key(const Table *table, const char **path, char word[MOST_KEY_BYTES])
{
    size_t length = strcspn(*path, ".");
    snprintf(word, MOST_KEY_BYTES, "%.*s", (int)length, *path);
    const Property *row = table_find(table, word, NULL);
    *path += row ? length + ((*path)[length] == '.') : 0;
    return row;
}

static bool fail_key(const Table *table, const char *word, tw_error *error)
{
    Suggestion suggestion = {.word = word};
    table_offer_keys(table, &suggestion);
    if (!word[0]) {
        return fail_with(error, TW_BAD_INPUT, "that is linked, so name an input of its \"%s\" node%s",
                         table->name, suggestion_text(&suggestion));
    }
    return fail_with(error, TW_BAD_INPUT, "\"%s\" has no value \"%s\"%s", table->name, word,
                     suggestion_text(&suggestion));
}

static bool take_item(const ShaderNode *node, const Property *list, const char **path, int32_t *value,
                      tw_error *error)
{
    int32_t first = (int32_t)shader_node_info(node->type)->table.row_count;
    int32_t size = (int32_t)list->table->row_count;
    int32_t count = (node->values.count - first) / size;
    char *end = NULL;
    long item = strtol(*path, &end, 10);
    if (!word_is_digit(**path) || *end != '.' || item >= count) {
        return fail_with(error, TW_BAD_INPUT, "name one of the %d %s and its value, such as \"%s.0.%s\"",
                         count, list->name, list->name, list->table->rows[0].name);
    }
    *path = end + 1;
    char word[MOST_KEY_BYTES];
    const Property *row = take_key(list->table, path, word);
    if (!row) {
        return fail_key(list->table, word, error);
    }
    *value = first + (int32_t)item * size + (int32_t)(row - list->table->rows);
    return true;
}

bool graph_value_at(const ShaderNode *node, const char **path, int32_t *value, tw_error *error)
{
    const Table *table = &shader_node_info(node->type)->table;
    char word[MOST_KEY_BYTES];
    const Property *row = take_key(table, path, word);
    *value = row ? (int32_t)(row - table->rows) : 0;
    if (!row) {
        return shader_node_is_constant(node->type) || fail_key(table, word, error);
    }
    return row->type != PROPERTY_LIST || take_item(node, row, path, value, error);
}

const char *graph_value_path(Arena *arena, const ShaderNode *node, int32_t value)
{
    const Table *table = &shader_node_info(node->type)->table;
    const char *key = shader_value_row(node->type, value)->name;
    if ((size_t)value < table->row_count) {
        return arena_format(arena, "%s.%s", node->name, key);
    }
    const Property *list = &table->rows[table->row_count - 1];
    return arena_format(arena, "%s.%s.%zu.%s", node->name, list->name,
                        ((size_t)value - table->row_count) / list->table->row_count, key);
}
