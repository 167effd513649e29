/* Turns the rows of the property table into facts. */
#include "golden/state/table_facts.h"

#include <string.h>

#include "scene/property_hash.h"
#include "scene/shader/graph_values.h"

#define ABSENT "none"

/* A longer list of parts is one digest. */
enum {
    MOST_SPELLED_ITEMS = 64
};

typedef struct {
    Summary *summary;
    const Pose *pose;
    const char *const *left_out;
} FactWriter;

const char *table_facts_numbers(Summary *summary, const float *numbers, int count)
{
    const char *text = "";
    for (int i = 0; text && i < count; i++) {
        /* Adding zero turns −0 into 0. */
        text = arena_format(&summary->arena, "%s%s%.6g", text, i > 0 ? " " : "", numbers[i] + 0.0);
    }
    return text;
}

const char *table_facts_digest(Summary *summary, Hash hash)
{
    return arena_format(&summary->arena, "#%08x", (unsigned)hash.low);
}

static const char *spell_reference(const Pose *pose, PropertyType type, int32_t index)
{
    if (index == NONE) {
        return ABSENT;
    }
    if (type == PROPERTY_PART) {
        return "set";
    }
    const char *name =
        type == PROPERTY_NODE ? pose->parts.nodes.items[index].name : pose->parts.materials.items[index].name;
    return name ? name : ABSENT;
}

static bool is_short_list(const Property *row, const void *value)
{
    return (row->type == PROPERTY_LIST || row->type == PROPERTY_MAP) &&
           ((const Span *)value)->count <= MOST_SPELLED_ITEMS;
}

static const char *spell(const FactWriter *walker, const Property *row, const void *value)
{
    Summary *summary = walker->summary;
    if (is_short_list(row, value)) {
        return arena_format(&summary->arena, "%d", ((const Span *)value)->count);
    }
    switch (row->type) {
    case PROPERTY_TEXT:
        return *(const char *const *)value ? *(const char *const *)value : ABSENT;
    case PROPERTY_BOOL:
        return *(const bool *)value ? "true" : "false";
    case PROPERTY_INT:
        return arena_format(&summary->arena, "%d", *(const int32_t *)value);
    case PROPERTY_DOUBLE:
        return arena_format(&summary->arena, "%.9g", *(const double *)value);
    case PROPERTY_FLOAT:
    case PROPERTY_VEC2:
    case PROPERTY_VEC3:
    case PROPERTY_VEC4:
    case PROPERTY_COLOR:
        return table_facts_numbers(summary, value, property_width(row->type));
    case PROPERTY_ENUM:
        return row->words[*(const int32_t *)value];
    case PROPERTY_NODE:
    case PROPERTY_MATERIAL:
    case PROPERTY_PART:
        return spell_reference(walker->pose, row->type, *(const int32_t *)value);
    default: {
        Hash hash = {0};
        property_hash(&hash, walker->pose->scene, &walker->pose->parts, row, value);
        return table_facts_digest(summary, hash);
    }
    }
}

static bool is_left_out(const FactWriter *walker, const char *key)
{
    for (const char *const *name = walker->left_out; *name; name++) {
        if (strcmp(*name, key) == 0) {
            return true;
        }
    }
    return false;
}

static void add_record(const FactWriter *walker, const char *prefix, const Table *table, const void *record);

static void add_items(const FactWriter *walker, const char *prefix, PartKind kind, Span items)
{
    Summary *summary = walker->summary;
    for (int32_t i = 0; i < items.count && !summary->failed; i++) {
        const char *key = arena_format(&summary->arena, "%s.%d", prefix, i);
        summary->failed = !key;
        if (key) {
            add_record(walker, key, part_table(kind), parts_get(&walker->pose->parts, kind, items.first + i));
        }
    }
}

/* What a link leads to: "noise.fac" for a node that is written in place, and otherwise the node's path too.
 */
static const char *spell_link(Summary *summary, const ShaderGraph *graph, ShaderLink link)
{
    const ShaderNode *node = &graph->nodes[link.node];
    const ShaderNodeInfo *info = shader_node_info(node->type);
    return arena_format(&summary->arena, "%s of %s (%s)", info->outputs[link.output].name, node->name,
                        info->table.name);
}

static void add_graph_fact(Summary *summary, const char *prefix, const char *path, const char *text,
                           const char *usual)
{
    const char *key =
        path ? arena_format(&summary->arena, "%s%s%s", prefix, prefix[0] ? "." : "", path) : NULL;
    summary->failed |= !key;
    if (key) {
        summary_add_fact(summary, key, text, usual);
    }
}

static void add_shader_node(const FactWriter *walker, const char *prefix, const ShaderGraph *graph,
                            const ShaderNode *node)
{
    Summary *summary = walker->summary;
    for (int32_t i = 0; i < node->values.count && node->name[0] && !summary->failed; i++) {
        const Property *row = shader_value_row(node->type, i);
        const ShaderValue *value = &walker->pose->parts.shader_values.items[node->values.first + i];
        if (!row->name || (row->is_hidden && row->socket != SOCKET_NONE)) {
            continue;
        }
        Property plain = *row;
        plain.type = row->type == PROPERTY_LIST ? PROPERTY_INT : row->type;
        ShaderValue unset = shader_value_default(row);
        const char *text =
            value->link.node == NONE ? spell(walker, &plain, value) : spell_link(summary, graph, value->link);
        add_graph_fact(summary, prefix, graph_value_path(&summary->arena, node, i), text,
                       spell(walker, &plain, &unset));
    }
}

static void add_graph(const FactWriter *walker, const char *prefix, const ShaderGraph *graph)
{
    Summary *summary = walker->summary;
    for (int root = 0; root < ROOT_COUNT; root++) {
        if (graph_gives(graph, (ShaderRoot)root)) {
            const ShaderRootLink *given = &graph->roots[root];
            add_graph_fact(summary, prefix, given->key, spell_link(summary, graph, given->link), NULL);
        }
    }
    add_graph_fact(summary, prefix, "z_up", graph->z_up ? "true" : "false", "false");
    for (int32_t i = 0; i < graph->node_count; i++) {
        add_shader_node(walker, prefix, graph, &graph->nodes[i]);
    }
}

/* `usual` is the same record with its defaults. Tables nest only as deep as the scene format does. */
static void add_rows(const FactWriter *walker, const char *prefix, const Table *table, const char *record,
                     const char *usual)
{
    Summary *summary = walker->summary;
    const ShaderGraph *graph = graph_of(table, record);
    if (graph) {
        add_graph(walker, prefix, graph);
    }
    for (RowWalk walk = table_walk(table); !summary->failed && table_next(&walk);) {
        const Property *row = walk.row;
        const void *value = record + walk.offset;
        bool is_in_graph = row->type == PROPERTY_GRAPH || (graph && graph_gives(graph, row->root));
        if (is_in_graph || row->size == 0 || row->is_hidden || (!row->name && row->type != PROPERTY_PART)) {
            continue;
        }
        const char *dot = prefix[0] && row->name ? "." : "";
        const char *key = arena_format(&summary->arena, "%s%s%s", prefix, dot, row->name ? row->name : "");
        summary->failed = !key;
        if (!key || is_left_out(walker, key)) {
            continue;
        }
        if (row->type == PROPERTY_GROUP) {
            add_rows(walker, key, row->table, value, usual + walk.offset);
            continue;
        }
        if (row->name) {
            const char *text = spell(walker, row, value);
            bool is_usual = memcmp(value, usual + walk.offset, row->size) == 0;
            summary_add_fact(summary, key, text, is_usual ? text : spell(walker, row, usual + walk.offset));
        }
        if (is_short_list(row, value)) {
            add_items(walker, key, row->kind, *(const Span *)value);
        }
        if (row->type == PROPERTY_PART && *(const int32_t *)value != NONE) {
            add_record(walker, key, part_table(row->kind),
                       parts_get(&walker->pose->parts, row->kind, *(const int32_t *)value));
        }
    }
}

static void add_record(const FactWriter *walker, const char *prefix, const Table *table, const void *record)
{
    char *usual = memory_new(1, table->record_size);
    if (!usual) {
        walker->summary->failed = true;
        return;
    }
    table_set_defaults(table, usual);
    add_rows(walker, prefix, table, record, usual);
    free(usual);
}

void table_facts_add(Summary *summary, const Pose *pose, const Table *table, const void *record,
                     const char *const *left_out)
{
    add_record(&(FactWriter){summary, pose, left_out}, "", table, record);
}
