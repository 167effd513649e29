/* Reads a graph's nodes, follows their links and expands their groups. */
#include "load/shader/read_graph.h"

#include <string.h>

#include "base/word.h"
#include "load/shader/graph_reader.h"
#include "load/shader/links.h"
#include "load/values/read_table.h"
#include "load/values/read_value.h"
#include "scene/limits.h"
#include "scene/shader/group_properties.h"
#include "scene/tables.h"

enum {
    MOST_TERMS = 8 * GRAPH_MOST_NODES
};

struct GraphScope;

/* What something in a graph stands for: a node's output, or a use of a group, which has several. */
typedef struct {
    ShaderLink link;
    const struct GraphScope *use;
} GraphTerm;

typedef enum {
    NAME_UNREAD,
    NAME_BEING_READ,
    NAME_READ
} GraphNameState;

/* A named node, or an input of a group. */
typedef struct {
    const Json *json;
    struct GraphScope *scope; /* in which its own links are looked up */
    const char *path;
    GraphNameState state;
    GraphTerm term;
} GraphName;

/* The names of a graph, or those inside one use of a group. */
typedef struct GraphScope {
    const struct GraphScope *outer;
    const Json *group;
    NameMap indices; /* until it is read */
    GraphName *names;
    ShaderLink *outputs; /* for each of the group's */
} GraphScope;

static const GraphTerm NO_TERM = {{NONE, 0}, NULL};

static GraphTerm read_term(GraphReader *graph, GraphScope *scope, const Json *json, const char *path);

static const char *join(GraphReader *graph, const char *path, const char *key)
{
    const char *joined = arena_format(&graph->reader->scene->arena, "%.*s%s%.*s", SCENE_MOST_NAME_BYTES, path,
                                      path[0] ? "." : "", SCENE_MOST_NAME_BYTES, key);
    if (!joined) {
        reader_set_out_of_memory(graph->reader);
    }
    return joined ? joined : "";
}

static void fail_size(GraphReader *graph, const Json *json, const char *what, int limit)
{
    reader_add_error(graph->reader, json, "the graph is past the limit of %d %s", limit, what);
    graph->reader->stopped = true;
}

/* `values` has one for each row. The values of a list's items follow them in the scene. */
static ShaderLink add_node(GraphReader *graph, const Json *json, int32_t type, const char *path,
                           const ShaderValue *values)
{
    SceneReader *reader = graph->reader;
    const Table *table = &shader_node_info(type)->table;
    ShaderNode node = {type, path, {(int32_t)reader->scene->parts.shader_values.count, 0}};
    int32_t depth = 1;
    for (size_t i = 0; i < table->row_count; i++) {
        int32_t from = values[i].link.node;
        depth = from != NONE && graph->depths.items[from] >= depth ? graph->depths.items[from] + 1 : depth;
        if (!graph_add_value(graph, json, values[i])) {
            return NO_LINK;
        }
    }
    const Property *last = &table->rows[table->row_count - 1];
    if (last->type == PROPERTY_LIST) {
        int32_t count = read_node_items(graph, json_get(json, last->name), last);
        reader->scene->parts.shader_values.items[(size_t)node.values.first + table->row_count - 1].integer =
            count;
    }
    node.values.count = (int32_t)reader->scene->parts.shader_values.count - node.values.first;
    if (depth > GRAPH_MOST_DEPTH || graph->nodes.count >= GRAPH_MOST_NODES) {
        bool is_deep = depth > GRAPH_MOST_DEPTH;
        fail_size(graph, json, is_deep ? "nodes in a chain" : "nodes",
                  is_deep ? GRAPH_MOST_DEPTH : GRAPH_MOST_NODES);
        return NO_LINK;
    }
    if (!ARRAY_PUSH(&graph->depths, depth) || !ARRAY_PUSH(&graph->nodes, node)) {
        reader_set_out_of_memory(reader);
        return NO_LINK;
    }
    if (type == SHADER_IMAGE || type == SHADER_ENVIRONMENT) {
        read_node_image(graph, json, &node);
    }
    return (ShaderLink){(int32_t)graph->nodes.count - 1, 0};
}

static ShaderLink read_constant(GraphReader *graph, const Json *json, const char *path)
{
    bool is_color = json->type == JSON_STRING && json->string[0] == '#';
    int32_t type = is_color ? SHADER_COLOR : json->type == JSON_ARRAY ? SHADER_VECTOR : SHADER_VALUE;
    ShaderValue value = shader_value_default(shader_value_row(type, 0));
    read_node_value(graph, json, shader_value_row(type, 0), &value);
    return add_node(graph, json, type, path, &value);
}

static SocketType type_of(const GraphReader *graph, ShaderLink link)
{
    return shader_node_info(graph->nodes.items[link.node].type)->outputs[link.output].type;
}

/* A colour that stands for a shader is emitted. */
static ShaderLink read_input(GraphReader *graph, GraphScope *scope, const Json *json, const char *path,
                             SocketType wanted)
{
    ShaderLink link = read_term(graph, scope, json, path).link;
    if (link.node == NONE || (type_of(graph, link) == SOCKET_SHADER) == (wanted == SOCKET_SHADER)) {
        return link;
    }
    if (wanted != SOCKET_SHADER) {
        reader_add_error(graph->reader, json,
                         "expected %s, but \"%s\" gives a shader, which belongs in \"surface\"",
                         wanted == SOCKET_FLOAT   ? "a number"
                         : wanted == SOCKET_COLOR ? "a colour"
                                                  : "a vector",
                         shader_node_info(graph->nodes.items[link.node].type)->table.name);
        return NO_LINK;
    }
    const ShaderValue values[] = {{.link = link}, shader_value_default(shader_value_row(SHADER_EMISSION, 1))};
    return add_node(graph, json, SHADER_EMISSION, "", values);
}

static void check_node_keys(SceneReader *reader, const Json *json, const Table *table)
{
    for (uint32_t i = 0; i < json->count; i++) {
        const Json *member = &json->items[i];
        if (!word_equal(member->key, "node") && !word_equal(member->key, "output") &&
            !table_find(table, member->key, NULL)) {
            Suggestion suggestion = {.word = member->key};
            table_offer_keys(table, &suggestion);
            reader_add_key_error(reader, member, "\"%s\" has no input or option \"%.200s\"%s", table->name,
                                 member->key, suggestion_text(&suggestion));
        }
    }
}

static int32_t read_node_type(SceneReader *reader, const Json *json)
{
    const char *name = NULL;
    if (!read_text(reader, json, &name)) {
        return NONE;
    }
    int32_t type = shader_node_type_named(name);
    if (type == NONE) {
        Suggestion suggestion = {.word = name};
        for (int32_t i = 0; i < SHADER_NODE_TYPE_COUNT; i++) {
            const ShaderNodeInfo *info = shader_node_info(i);
            suggestion_offer(&suggestion, info->flags & NODE_INTERNAL ? NULL : info->table.name);
        }
        reader_add_error(reader, json, "unknown node \"%.200s\"%s", name, suggestion_text(&suggestion));
    }
    return type;
}

/* The output that a link means if it names none. */
static int32_t usual_output(int32_t type, const ShaderValue *values)
{
    enum {
        OPERATIONS_THAT_GIVE_NUMBERS = 3
    };
    return type == SHADER_VECTOR_MATH &&
           values[shader_row_named(type, "operation")].integer < OPERATIONS_THAT_GIVE_NUMBERS;
}

static ShaderLink read_node_rows(GraphReader *graph, GraphScope *scope, const Json *json, const char *path)
{
    SceneReader *reader = graph->reader;
    int32_t type = read_node_type(reader, json_get(json, "node"));
    if (type == NONE) {
        return NO_LINK;
    }
    const Table *table = &shader_node_info(type)->table;
    check_node_keys(reader, json, table);
    ShaderValue *values = NEW(ShaderValue, table->row_count);
    if (!values) {
        reader_set_out_of_memory(reader);
        return NO_LINK;
    }
    for (size_t i = 0; i < table->row_count; i++) {
        const Property *row = &table->rows[i];
        const Json *given = property_is_key(row) ? json_get(json, row->name) : NULL;
        bool is_link = json_is_link(given) || row->socket == SOCKET_SHADER || row->source != SOURCE_DEFAULT;
        bool is_picture = i == 0 && (type == SHADER_IMAGE || type == SHADER_ENVIRONMENT);
        values[i] = shader_value_default(row);
        if (given && is_link && row->socket != SOCKET_NONE) {
            values[i].link = read_input(graph, scope, given, join(graph, path, row->name), row->socket);
        } else if (given && !is_picture) {
            read_node_value(graph, given, row, &values[i]);
        } else if (!given && row->is_required) {
            reader_add_error(reader, json, "\"%s\" is missing", row->name);
        }
    }
    ShaderLink link = add_node(graph, json, type, path, values);
    link.output = usual_output(type, values);
    free(values);
    return link;
}

static GraphTerm choose_output(GraphReader *graph, GraphTerm term, const Json *json, const char *name)
{
    Suggestion suggestion = {.word = name};
    const char *owner = NULL;
    if (term.use) {
        const Json *outputs = json_get(term.use->group, "outputs");
        for (uint32_t i = 0; i < outputs->count; i++) {
            if (strcmp(outputs->items[i].key, name) == 0) {
                return (GraphTerm){term.use->outputs[i], NULL};
            }
            suggestion_offer(&suggestion, outputs->items[i].key);
        }
        owner = term.use->group->key;
    } else if (term.link.node != NONE) {
        const ShaderNodeInfo *info = shader_node_info(graph->nodes.items[term.link.node].type);
        for (int32_t i = 0; i < info->output_count; i++) {
            if (word_equal(info->outputs[i].name, name)) {
                return (GraphTerm){{term.link.node, i}, NULL};
            }
            suggestion_offer(&suggestion, info->outputs[i].name);
        }
        owner = info->table.name;
    }
    if (owner) {
        reader_add_error(graph->reader, json, "\"%.200s\" has no output \"%.200s\"%s", owner, name,
                         suggestion_text(&suggestion));
    }
    return NO_TERM;
}

static GraphTerm read_name(GraphReader *graph, GraphName *name, const Json *mention)
{
    if (name->state == NAME_BEING_READ) {
        reader_add_error(graph->reader, mention, "the links form a cycle: \"%.200s\" would depend on itself",
                         name->json->key);
    } else if (name->state == NAME_UNREAD) {
        name->state = NAME_BEING_READ;
        name->term = read_term(graph, name->scope, name->json, name->path);
        name->state = NAME_READ;
    }
    return name->term;
}

/* "@name" or "@name.output". A name may hold dots. */
static GraphTerm read_link(GraphReader *graph, GraphScope *scope, const Json *json)
{
    char *text = arena_text(&graph->reader->scratch, json->string + 1);
    if (!text) {
        reader_set_out_of_memory(graph->reader);
        return NO_TERM;
    }
    int32_t index = name_map_get(&scope->indices, text);
    char *dot = index == NONE ? strrchr(text, '.') : NULL;
    if (dot) {
        *dot = '\0';
        index = name_map_get(&scope->indices, text);
    }
    if (index == NONE) {
        Suggestion suggestion = {.word = text};
        for (size_t i = 0; i < scope->indices.count; i++) {
            suggestion_offer(&suggestion, scope->names[i].json->key);
        }
        reader_add_error(graph->reader, json, "no node is named \"%.200s\"%s", text,
                         suggestion_text(&suggestion));
        return NO_TERM;
    }
    GraphTerm term = read_name(graph, &scope->names[index], json);
    return dot ? choose_output(graph, term, json, dot + 1) : term;
}

static uint32_t count_members(const Json *json)
{
    return json && json->type == JSON_OBJECT ? json->count : 0;
}

static void declare_names(GraphReader *graph, GraphScope *scope, const Json *names, const char *path)
{
    read_expect(graph->reader, names, JSON_OBJECT);
    for (uint32_t i = 0; i < count_members(names); i++) {
        const Json *json = &names->items[i];
        int32_t index = (int32_t)scope->indices.count;
        if (name_map_get(&scope->indices, json->key) != NONE) {
            reader_add_key_error(graph->reader, json, "\"%.200s\" is also one of the group's inputs",
                                 json->key);
        } else if (name_map_put(&scope->indices, json->key, index)) {
            scope->names[index] =
                (GraphName){json, scope, join(graph, path, json->key), NAME_UNREAD, NO_TERM};
        } else {
            reader_set_out_of_memory(graph->reader);
        }
    }
}

/* Reads what nothing has linked to as well, so that its mistakes are found. */
static void close_scope(GraphReader *graph, GraphScope *scope)
{
    for (size_t i = 0; i < scope->indices.count; i++) {
        read_name(graph, &scope->names[i], NULL);
    }
    name_map_free(&scope->indices);
}

static const Json *find_group(const GraphReader *graph, const GraphScope *scope, const Json *json)
{
    SceneReader *reader = graph->reader;
    const Json *groups = json_get(reader->document, "node_groups");
    const char *name = NULL;
    if (!read_text(reader, json, &name)) {
        return NULL;
    }
    int32_t index = name_map_get(graph->groups, name);
    if (index == NONE) {
        Suggestion suggestion = {.word = name};
        for (uint32_t i = 0; i < count_members(groups); i++) {
            suggestion_offer(&suggestion, groups->items[i].key);
        }
        reader_add_error(reader, json, "no group is named \"%.200s\"%s", name, suggestion_text(&suggestion));
        return NULL;
    }
    const Json *group = &groups->items[index];
    for (; scope; scope = scope->outer) {
        if (scope->group == group) {
            reader_add_error(reader, json, "the groups form a cycle: \"%.200s\" would hold itself", name);
            return NULL;
        }
    }
    return count_members(json_get(group, "outputs")) ? group : NULL;
}

/* What a use gives takes the place of the inputs' defaults, and is read in the user's own scope. */
static void give_inputs(GraphReader *graph, GraphScope *inner, GraphScope *outer, const Json *json)
{
    for (uint32_t i = 0; i < json->count; i++) {
        const Json *member = &json->items[i];
        int32_t index = name_map_get(&inner->indices, member->key);
        if (word_equal(member->key, "group") || word_equal(member->key, "output") ||
            member->type == JSON_NULL) {
            continue;
        }
        if (index != NONE) {
            inner->names[index].json = member;
            inner->names[index].scope = outer;
            continue;
        }
        Suggestion suggestion = {.word = member->key};
        for (size_t k = 0; k < inner->indices.count; k++) {
            suggestion_offer(&suggestion, inner->names[k].json->key);
        }
        reader_add_key_error(graph->reader, member, "the group \"%.200s\" has no input \"%.200s\"%s",
                             inner->group->key, member->key, suggestion_text(&suggestion));
    }
}

static GraphTerm read_use(GraphReader *graph, GraphScope *outer, const Json *json, const char *path)
{
    const Json *group = find_group(graph, outer, json_get(json, "group"));
    if (!group) {
        return NO_TERM;
    }
    Arena *scratch = &graph->reader->scratch;
    const Json *inputs = json_get(group, "inputs");
    const Json *nodes = json_get(group, "nodes");
    const Json *outputs = json_get(group, "outputs");
    GraphScope *scope = ARENA_NEW(scratch, GraphScope, 1);
    GraphName *names = ARENA_NEW(scratch, GraphName, (size_t)count_members(inputs) + count_members(nodes));
    ShaderLink *links = ARENA_NEW(scratch, ShaderLink, outputs->count);
    if (!scope || !names || !links) {
        reader_set_out_of_memory(graph->reader);
        return NO_TERM;
    }
    *scope = (GraphScope){.outer = outer, .group = group, .names = names, .outputs = links};
    declare_names(graph, scope, inputs, path);
    give_inputs(graph, scope, outer, json);
    declare_names(graph, scope, nodes, join(graph, path, "nodes"));
    const char *outputs_path = join(graph, path, "outputs");
    for (uint32_t i = 0; i < outputs->count; i++) {
        const Json *output = &outputs->items[i];
        links[i] = read_term(graph, scope, output, join(graph, outputs_path, output->key)).link;
    }
    close_scope(graph, scope);
    return (GraphTerm){links[0], scope};
}

static GraphTerm read_object(GraphReader *graph, GraphScope *scope, const Json *json, const char *path)
{
    GraphTerm term = NO_TERM;
    if (json_get(json, "node")) {
        term.link = read_node_rows(graph, scope, json, path);
    } else if (json_get(json, "group")) {
        term = read_use(graph, scope, json, path);
    } else {
        reader_add_error(graph->reader, json,
                         "a node needs a \"node\" or a \"group\", as in {\"node\": \"noise\"}");
    }
    const char *output = NULL;
    const Json *choice = json_get(json, "output");
    return read_text(graph->reader, choice, &output) ? choose_output(graph, term, choice, output) : term;
}

static GraphTerm read_term(GraphReader *graph, GraphScope *scope, const Json *json, const char *path)
{
    if (graph->depth > 2 * GRAPH_MOST_DEPTH) {
        fail_size(graph, json, "nodes in a chain", GRAPH_MOST_DEPTH);
    } else if (++graph->term_count > MOST_TERMS) {
        fail_size(graph, json, "nodes", GRAPH_MOST_NODES);
    }
    if (graph->reader->stopped || json->type == JSON_NULL) {
        return NO_TERM;
    }
    graph->depth++;
    GraphTerm term = json->type == JSON_OBJECT ? read_object(graph, scope, json, path)
                     : json_is_link(json)      ? read_link(graph, scope, json)
                                               : (GraphTerm){read_constant(graph, json, path), NULL};
    graph->depth--;
    return term;
}

/* What a row of the owner was given, if that belongs to the graph. */
static const Json *root_source(const Json *json, const Property *row)
{
    const Json *given = row->root != ROOT_NONE ? json_get(json, row->name) : NULL;
    return json_is_link(given) || row->size == 0 ? given : NULL;
}

static bool has_roots(const Json *json, const Table *table)
{
    bool has = false;
    for (RowWalk walk = table_walk(table); json && table_next(&walk);) {
        const Property *row = walk.row;
        has |= row->type == PROPERTY_GROUP ? has_roots(json_get(json, row->name), row->table)
                                           : root_source(json, row) != NULL;
    }
    return has;
}

static void read_roots(GraphReader *graph, GraphScope *scope, const Json *json, const Table *table,
                       const char *path, ShaderRootLink *roots)
{
    for (RowWalk walk = table_walk(table); table_next(&walk);) {
        const Property *row = walk.row;
        const Json *given = root_source(json, row);
        SocketType type = row->socket                   ? row->socket
                          : row->type == PROPERTY_COLOR ? SOCKET_COLOR
                                                        : SOCKET_FLOAT;
        if (given) {
            const char *key = join(graph, path, row->name);
            roots[row->root] = (ShaderRootLink){key, read_input(graph, scope, given, key, type), type};
        } else if (row->type == PROPERTY_GROUP && json_get(json, row->name)) {
            read_roots(graph, scope, json_get(json, row->name), row->table, row->name, roots);
        }
    }
}

static void read_graph(SceneReader *reader, const NameMap *groups, const Json *json, const Table *table,
                       void *record)
{
    const Json *nodes = json_get(json, "nodes");
    bool has_graph = nodes || has_roots(json, table);
    ShaderGraph *result = NULL;
    for (RowWalk walk = table_walk(table); json && table_next(&walk);) {
        result = walk.row->type == PROPERTY_GRAPH ? (void *)((char *)record + walk.offset) : result;
    }
    if (!has_graph || !result) {
        return;
    }
    GraphReader graph = {.reader = reader, .groups = groups};
    GraphScope scope = {.names = ARENA_NEW(&reader->scratch, GraphName, count_members(nodes))};
    ShaderRootLink *roots = ARENA_NEW(&reader->scene->arena, ShaderRootLink, ROOT_COUNT);
    if (scope.names && roots) {
        for (int root = 0; root < ROOT_COUNT; root++) {
            roots[root].link = NO_LINK;
        }
        declare_names(&graph, &scope, nodes, "nodes");
        read_roots(&graph, &scope, json, table, "", roots);
        close_scope(&graph, &scope);
        result->nodes =
            arena_copy(&reader->scene->arena, graph.nodes.items, graph.nodes.count, sizeof(ShaderNode));
    }
    if (result->nodes) {
        result->roots = roots;
        result->node_count = (int32_t)graph.nodes.count;
        read_bool(reader, json_get(json, "z_up"), &result->z_up);
    } else {
        reader_set_out_of_memory(reader);
    }
    free(graph.nodes.items);
    free(graph.depths.items);
}

static void list_groups(SceneReader *reader, NameMap *names)
{
    const Json *groups = json_get(reader->document, "node_groups");
    read_expect(reader, groups, JSON_OBJECT);
    for (uint32_t i = 0; i < count_members(groups); i++) {
        const Json *group = &groups->items[i];
        const Json *outputs = json_get(group, "outputs");
        ShaderValue nothing;
        if (read_table(reader, group, &NODE_GROUP_TABLE, &nothing, NONE) && !count_members(outputs)) {
            reader_add_error(reader, outputs, "expected an object with at least one output");
        }
        if (!name_map_put(names, group->key, (int32_t)i)) {
            reader_set_out_of_memory(reader);
        }
    }
}

void load_graphs(SceneReader *reader)
{
    static const PartKind OWNERS[] = {PART_MATERIAL, PART_LIGHT};
    Parts *parts = &reader->scene->parts;
    NameMap groups = {0};
    list_groups(reader, &groups);
    for (size_t k = 0; k < COUNT_OF(OWNERS); k++) {
        for (int32_t i = 0; (size_t)i < parts_count(parts, OWNERS[k]) && !reader->stopped; i++) {
            read_graph(reader, &groups, reader_source(reader, OWNERS[k], i), part_table(OWNERS[k]),
                       parts_at(parts, OWNERS[k], i));
        }
    }
    read_graph(reader, &groups, json_get(reader->document, "world"), &WORLD_TABLE, &parts->settings.world);
    name_map_free(&groups);
}
