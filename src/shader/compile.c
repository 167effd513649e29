/* Walks a graph from the roots that are wanted, and turns its nodes into steps. */
#include "shader/compile.h"

#include <string.h>

#include "scene/shader/image_rows.h"
#include "shader/builder.h"

enum {
    BUMP_HEIGHT = 0, /* the row; those of the shifted heights follow it */
    BUMP_INPUT_COUNT = 6
};

/* What a node has given, for one shift. */
typedef struct {
    bool is_known;
    int32_t step;    /* NONE where it passes a term on */
    ShaderTerm term; /* which is this */
} NodeResult;

typedef struct {
    ShaderBuilder builder;
    const ShaderRequest *request;
    const ShaderGraph *graph;
    NodeResult *results; /* SHIFT_COUNT for each node */
    ARRAY(ShaderExport) exports;
} GraphWalk;

static ShaderTerm follow(GraphWalk *walk, ShaderLink link, SocketType type, ShaderShift shift);

static const ShaderValue *values_of(const GraphWalk *walk, const ShaderNode *node)
{
    return &walk->builder.compiler->pose->parts.shader_values.items[node->values.first];
}

static ShaderTerm operate(GraphWalk *walk, const char *operation, ShaderTerm a, ShaderTerm b)
{
    ShaderBuilder *builder = &walk->builder;
    const ShaderTerm inputs[] = {a, b};
    return builder_output(
        builder, builder_add_own(builder, SHADER_MATH, inputs, 2, "operation", operation, SHIFT_NONE), 0);
}

static ShaderTerm dot_product(GraphWalk *walk, ShaderTerm a, ShaderTerm b)
{
    ShaderBuilder *builder = &walk->builder;
    const ShaderTerm inputs[] = {a, b};
    int32_t step =
        builder_add_own(builder, SHADER_VECTOR_MATH, inputs, 2, "operation", "dot_product", SHIFT_NONE);
    return builder_named_output(builder, step, "value");
}

/* A number is in all three components already, so only the way to a number takes a step. */
static ShaderTerm convert(GraphWalk *walk, ShaderTerm term, SocketType type)
{
    ShaderBuilder *builder = &walk->builder;
    if (type == SOCKET_FLOAT && term.type == SOCKET_COLOR) {
        return builder_output(
            builder, builder_add_own(builder, SHADER_LUMINANCE, &term, 1, NULL, NULL, SHIFT_NONE), 0);
    }
    if (type == SOCKET_FLOAT && term.type != SOCKET_FLOAT) {
        return dot_product(walk, term, number_term(1.0f / 3));
    }
    term.type = type;
    return term;
}

static ShaderTerm read_point(GraphWalk *walk, ShaderNodeType type, const char *output, ShaderShift shift)
{
    ShaderBuilder *builder = &walk->builder;
    return builder_named_output(builder, builder_add_own(builder, type, NULL, 0, NULL, NULL, shift), output);
}

static ShaderTerm read_source(GraphWalk *walk, SocketSource source, ShaderShift shift)
{
    switch (source) {
    case SOURCE_GENERATED:
        return read_point(walk, SHADER_COORDINATES, "generated", shift);
    case SOURCE_UV:
        return read_point(walk, SHADER_COORDINATES, "uv", shift);
    case SOURCE_POSITION:
        return read_point(walk, SHADER_GEOMETRY, "position", shift);
    case SOURCE_NORMAL:
        return read_point(walk, SHADER_GEOMETRY, "normal", SHIFT_NONE);
    default:
        return read_point(walk, SHADER_GEOMETRY, "tangent", SHIFT_NONE);
    }
}

static ShaderTerm input_of(GraphWalk *walk, const ShaderNode *node, int32_t index, ShaderShift shift)
{
    const Property *row = shader_value_row(node->type, index);
    const ShaderValue *value = &values_of(walk, node)[index];
    if (value->link.node != NONE) {
        return follow(walk, value->link, row->socket, shift);
    }
    return row->source == SOURCE_DEFAULT ? builder_value(row, value) : read_source(walk, row->source, shift);
}

static bool is_number(ShaderTerm term, float number)
{
    return term.step == NONE && term.constant.x == number;
}

/* The row whose value a node passes on unchanged, so that its other inputs need no steps; or NONE. */
static int32_t passed_row(GraphWalk *walk, const ShaderNode *node, ShaderShift shift)
{
    const ShaderValue *values = values_of(walk, node);
    bool is_plain_mix =
        node->type == SHADER_MIX_FLOAT ||
        (node->type == SHADER_MIX && values[shader_row_named(SHADER_MIX, "blend")].integer == 0 &&
         !values[shader_row_named(SHADER_MIX, "clamp")].flag);
    if (is_plain_mix) {
        ShaderTerm share = input_of(walk, node, 0, shift);
        return is_number(share, 0) ? 1 : is_number(share, 1) ? 2 : NONE;
    }
    return shader_node_is_constant(node->type) ? 0 : NONE;
}

static NodeResult compile_node(GraphWalk *walk, const ShaderNode *node, ShaderShift shift)
{
    int32_t passed = passed_row(walk, node, shift);
    if (passed != NONE) {
        return (NodeResult){true, NONE, input_of(walk, node, passed, shift)};
    }
    ShaderBuilder *builder = &walk->builder;
    const ShaderValue *values = values_of(walk, node);
    size_t row_count = shader_node_info(node->type)->table.row_count;
    ShaderTerm *inputs = builder_new(builder, &builder->scratch, row_count, sizeof *inputs);
    if (!inputs) {
        return (NodeResult){true, NONE, number_term(0)};
    }
    for (int32_t row = 0; (size_t)row < row_count; row++) {
        bool is_height = node->type == SHADER_BUMP && row < BUMP_HEIGHT + SHIFT_COUNT;
        inputs[row] = is_height ? input_of(walk, node, BUMP_HEIGHT, (ShaderShift)(row - BUMP_HEIGHT))
                                : input_of(walk, node, row, shift);
    }
    if (node->type == SHADER_IMAGE && values[IMAGE_ROW_PROJECTION].integer == PROJECTION_BOX) {
        inputs[IMAGE_ROW_NORMAL] = read_point(walk, SHADER_COORDINATES, "normal", SHIFT_NONE);
    }
    int32_t step =
        builder_add(builder, (ShaderNodeType)node->type, values, node->values.count, inputs, shift);
    return (NodeResult){true, step, number_term(0)};
}

static ShaderTerm follow(GraphWalk *walk, ShaderLink link, SocketType type, ShaderShift shift)
{
    NodeResult *result = &walk->results[link.node * SHIFT_COUNT + (int32_t)shift];
    if (!result->is_known) {
        *result = compile_node(walk, &walk->graph->nodes[link.node], shift);
    }
    return convert(
        walk, result->step == NONE ? result->term : builder_output(&walk->builder, result->step, link.output),
        type);
}

/* A bump whose height is the displacement's share along the normal. Nodes that were compiled before it have
 * seen the old normal, so they are forgotten. */
static ShaderTerm bump_by_displacement(GraphWalk *walk)
{
    ShaderBuilder *builder = &walk->builder;
    ShaderTerm normal = read_source(walk, SOURCE_NORMAL, SHIFT_NONE);
    ShaderTerm inputs[BUMP_INPUT_COUNT] = {[SHIFT_COUNT] = number_term(1), number_term(1), normal};
    for (int shift = 0; shift < SHIFT_COUNT; shift++) {
        ShaderLink link = walk->graph->roots[ROOT_DISPLACEMENT].link;
        inputs[shift] = dot_product(walk, follow(walk, link, SOCKET_VECTOR, (ShaderShift)shift), normal);
    }
    normal = builder_output(
        builder, builder_add_own(builder, SHADER_BUMP, inputs, BUMP_INPUT_COUNT, NULL, NULL, SHIFT_NONE), 0);
    builder_add_own(builder, SHADER_SET_NORMAL, &normal, 1, NULL, NULL, SHIFT_NONE);
    builder->normal_is_set = true;
    memset(walk->results, 0, (size_t)walk->graph->node_count * SHIFT_COUNT * sizeof *walk->results);
    return normal;
}

static void export_term(GraphWalk *walk, ShaderTerm term, SocketType type, bool is_linked,
                        ShaderOperand *operand)
{
    ShaderBuilder *builder = &walk->builder;
    if (term.step != NONE || type == SOCKET_DIRECTION || !vec3_is_finite(term.constant)) {
        int32_t step = builder_add_own(builder, SHADER_RESULT, &term, 1, "is_direction",
                                       type == SOCKET_DIRECTION ? "true" : "false", SHIFT_NONE);
        term = builder_output(builder, step, type == SOCKET_FLOAT);
    }
    operand->is_linked = is_linked;
    if (!builder->has_failed && !ARRAY_PUSH(&walk->exports, (ShaderExport){term, operand})) {
        builder->has_failed = !fail_memory(builder->compiler->error);
    }
}

static void export_closure(GraphWalk *walk, const ShaderNode *node, ShaderTerm weight, ShaderClosure *closure)
{
    const Table *table = &shader_node_info(node->type)->table;
    ShaderBuilder *builder = &walk->builder;
    ShaderOperand *inputs = builder_new(builder, builder->compiler->arena, table->row_count, sizeof *inputs);
    *closure = (ShaderClosure){
        .type = (ShaderNodeType)node->type, .inputs = inputs, .values = values_of(walk, node)};
    export_term(walk, weight, SOCKET_FLOAT, true, &closure->weight);
    for (int32_t i = 0; inputs && (size_t)i < table->row_count; i++) {
        const Property *row = &table->rows[i];
        bool is_wanted = !walk->request->wants || walk->request->wants(closure->type, i);
        ShaderTerm term =
            is_wanted ? input_of(walk, node, i, SHIFT_NONE) : builder_value(row, &closure->values[i]);
        export_term(walk, term, row->socket, is_wanted && closure->values[i].link.node != NONE, &inputs[i]);
    }
}

static void add_weight(GraphWalk *walk, ShaderTerm *weights, ShaderLink to, ShaderTerm weight,
                       ShaderTerm share)
{
    if (to.node == NONE || is_number(share, 0)) {
        return;
    }
    weight = is_number(share, 1)    ? weight
             : is_number(weight, 1) ? share
                                    : operate(walk, "multiply", weight, share);
    weights[to.node] =
        is_number(weights[to.node], 0) ? weight : operate(walk, "add", weights[to.node], weight);
}

/* Links lead to earlier nodes, so going backwards meets each shader after all that mix it in. */
static void spread_weights(GraphWalk *walk, int32_t surface, ShaderTerm *weights)
{
    const ShaderTerm one = number_term(1);
    for (int32_t i = 0; i <= surface; i++) {
        weights[i] = i == surface ? one : number_term(0);
    }
    for (int32_t i = surface; i >= 0; i--) {
        const ShaderNode *node = &walk->graph->nodes[i];
        const ShaderValue *values = values_of(walk, node);
        if (node->type == SHADER_ADD_SHADER && !is_number(weights[i], 0)) {
            add_weight(walk, weights, values[0].link, weights[i], one);
            add_weight(walk, weights, values[1].link, weights[i], one);
            weights[i] = number_term(0);
        } else if (node->type == SHADER_MIX_SHADER && !is_number(weights[i], 0)) {
            ShaderTerm share = input_of(walk, node, 0, SHIFT_NONE);
            share = builder_output(
                &walk->builder,
                builder_add_own(&walk->builder, SHADER_CLAMP, &share, 1, NULL, NULL, SHIFT_NONE), 0);
            add_weight(walk, weights, values[1].link, weights[i], operate(walk, "subtract", one, share));
            add_weight(walk, weights, values[2].link, weights[i], share);
            weights[i] = number_term(0);
        }
    }
}

static void export_shaders(GraphWalk *walk, ShaderRoot root, ShaderProgram *program)
{
    ShaderBuilder *builder = &walk->builder;
    int32_t surface = walk->graph->roots[root].link.node;
    ShaderTerm *weights = builder_new(builder, &builder->scratch, (size_t)surface + 1, sizeof *weights);
    if (!weights) {
        return;
    }
    spread_weights(walk, surface, weights);
    size_t count = 0;
    for (int32_t i = 0; i <= surface; i++) {
        ShaderNodeType type = (ShaderNodeType)walk->graph->nodes[i].type;
        if (!is_number(weights[i], 0) && walk->request->wants && !walk->request->wants(type, NONE)) {
            weights[i] = number_term(0);
        }
        count += !is_number(weights[i], 0);
    }
    if (count > SHADER_MOST_CLOSURES) {
        builder->has_failed = !fail_in(builder->compiler->error, builder->compiler->pose->scene->path,
                                       "the graph of %s mixes %zu shaders, which is past the limit of %d",
                                       walk->request->owner, count, SHADER_MOST_CLOSURES);
    }
    ShaderClosure *closures = builder_new(builder, builder->compiler->arena, count, sizeof *closures);
    for (int32_t i = 0; closures && i <= surface; i++) {
        if (!is_number(weights[i], 0)) {
            export_closure(walk, &walk->graph->nodes[i], weights[i], &closures[program->closure_count++]);
        }
    }
    program->closures = closures;
    program->roots[root].is_linked = true;
}

static bool is_asked(const GraphWalk *walk, int root)
{
    return walk->request->roots & BIT(root) && graph_gives(walk->graph, (ShaderRoot)root);
}

static void export_roots(GraphWalk *walk, ShaderProgram *program)
{
    if (walk->request->bumps && graph_gives(walk->graph, ROOT_DISPLACEMENT)) {
        ShaderTerm normal = bump_by_displacement(walk);
        if (walk->request->roots & BIT(ROOT_NORMAL) && !graph_gives(walk->graph, ROOT_NORMAL)) {
            export_term(walk, normal, SOCKET_DIRECTION, true, &program->roots[ROOT_NORMAL]);
        }
    }
    for (int root = ROOT_SURFACE; root < ROOT_COUNT; root++) {
        if (is_asked(walk, root) && (root == ROOT_SURFACE || root == ROOT_VOLUME)) {
            export_shaders(walk, (ShaderRoot)root, program);
        } else if (is_asked(walk, root)) {
            const ShaderRootLink *given = &walk->graph->roots[root];
            export_term(walk, follow(walk, given->link, given->type, SHIFT_NONE), given->type, true,
                        &program->roots[root]);
        }
    }
}

bool shader_compile(const ShaderCompiler *compiler, const ShaderRequest *request, ShaderProgram *program)
{
    const ShaderGraph *graph = request->graph;
    *program = (ShaderProgram){.z_up = graph->z_up};
    for (int root = 0; root < ROOT_COUNT; root++) {
        program->roots[root] = (ShaderOperand){.registers = {NONE, NONE, NONE}};
    }
    if (!graph->roots) {
        return true;
    }
    GraphWalk walk = {
        .builder = {.compiler = compiler, .z_up = graph->z_up}, .request = request, .graph = graph};
    ShaderBuilder *builder = &walk.builder;
    walk.results =
        builder_new(builder, &builder->scratch, (size_t)graph->node_count * SHIFT_COUNT, sizeof(NodeResult));
    if (walk.results) {
        export_roots(&walk, program);
    }
    bool ok = !builder->has_failed &&
              builder_finish(builder, walk.exports.items, walk.exports.count, request->owner, program);
    builder_free(builder);
    free(walk.exports.items);
    return ok;
}
