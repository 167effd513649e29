/* Adds steps to a program: merges those that are alike, and folds those that are constant. */
#include "shader/builder.h"

#include <string.h>

#include "scene/property_hash.h"
#include "shader/prepare.h"

typedef bool (*PrepareFunction)(const ShaderCompiler *compiler, const ShaderValue *values, const void **data);

#define NODE(...)
#define CLOSURE(...)
#define PREPARED_NODE(TYPE, word, ...) [SHADER_##TYPE] = prepare_##word,
static const PrepareFunction PREPARERS[SHADER_NODE_TYPE_COUNT] = {
#include "scene/shader/nodes.def"
};

enum {
    FIRST_SLOT_COUNT = 64
};

void *builder_new(ShaderBuilder *builder, Arena *arena, size_t count, size_t size)
{
    void *block = builder->has_failed ? NULL : arena_new(arena, count, size);
    if (!block && !builder->has_failed) {
        builder->has_failed = !fail_memory(builder->compiler->error);
    }
    return block;
}

void builder_free(ShaderBuilder *builder)
{
    arena_free(&builder->scratch);
    free(builder->steps.items);
}

ShaderTerm builder_value(const Property *row, const ShaderValue *value)
{
    if (row->socket == SOCKET_NONE || row->socket == SOCKET_SHADER) {
        return number_term(0);
    }
    return row->socket == SOCKET_FLOAT ? number_term(value->number)
                                       : constant_term(row->socket, value->vector);
}

static Hash key_of(const ShaderBuilder *builder, const ShaderStep *step, int32_t value_count,
                   const ShaderTerm *inputs)
{
    const Pose *pose = builder->compiler->pose;
    const ShaderNodeInfo *info = shader_node_info((int32_t)step->type);
    const int32_t facts[] = {(int32_t)step->type, (int32_t)step->shift,
                             info->flags && builder->normal_is_set};
    Hash key = hash_bytes(facts, sizeof facts);
    hash_add(&key, inputs, info->table.row_count * sizeof *inputs);
    for (int32_t i = 0; i < value_count; i++) {
        const Property *row = shader_value_row((int32_t)step->type, i);
        if (row->socket == SOCKET_NONE && row->type != PROPERTY_LIST) {
            property_hash(&key, pose->scene, &pose->parts, row, &step->values[i]);
        }
    }
    return key;
}

/* The slot that holds the step with this key, or else the empty one where it belongs. */
static int32_t *find_slot(const ShaderBuilder *builder, Hash key)
{
    size_t at = key.low % builder->slot_count;
    while (builder->slots[at] != NONE && !hash_equal(builder->steps.items[builder->slots[at]].key, key)) {
        at = (at + 1) % builder->slot_count;
    }
    return &builder->slots[at];
}

static bool make_room(ShaderBuilder *builder)
{
    if (2 * builder->steps.count < builder->slot_count) {
        return true;
    }
    size_t count = builder->slot_count ? 4 * builder->slot_count : FIRST_SLOT_COUNT;
    int32_t *slots = builder_new(builder, &builder->scratch, count, sizeof *slots);
    if (!slots) {
        return false;
    }
    memset(slots, NONE, count * sizeof *slots);
    builder->slots = slots;
    builder->slot_count = count;
    for (size_t i = 0; i < builder->steps.count; i++) {
        *find_slot(builder, builder->steps.items[i].key) = (int32_t)i;
    }
    return true;
}

static void fold(ShaderBuilder *builder, DraftStep *draft)
{
    const ShaderNodeInfo *info = shader_node_info((int32_t)draft->step.type);
    ShaderOperand inputs[NODE_MOST_ROWS];
    bool is_constant = (info->flags & ~(uint32_t)NODE_INTERNAL) == 0;
    for (size_t i = 0; i < info->table.row_count; i++) {
        is_constant &= draft->inputs[i].step == NONE;
        inputs[i] = (ShaderOperand){{NONE, NONE, NONE}, false, draft->inputs[i].constant};
    }
    draft->constants =
        is_constant ? builder_new(builder, &builder->scratch, NODE_MOST_OUTPUTS, sizeof(Vec3)) : NULL;
    if (draft->constants) {
        ShaderStep step = draft->step;
        step.inputs = inputs;
        shader_fold_base(&step, builder->z_up, draft->constants);
    }
}

int32_t builder_add(ShaderBuilder *builder, ShaderNodeType type, const ShaderValue *values,
                    int32_t value_count, const ShaderTerm *inputs, ShaderShift shift)
{
    const ShaderNodeInfo *info = shader_node_info((int32_t)type);
    if (builder->has_failed || !make_room(builder)) {
        return NONE;
    }
    DraftStep draft = {.step = {type, info->flags & NODE_SHIFTS ? shift : SHIFT_NONE, .values = values}};
    draft.key = key_of(builder, &draft.step, value_count, inputs);
    int32_t *slot = find_slot(builder, draft.key);
    if (*slot != NONE) {
        return *slot;
    }
    draft.inputs = builder_new(builder, &builder->scratch, info->table.row_count, sizeof *inputs);
    if (!draft.inputs || (PREPARERS[type] && !PREPARERS[type](builder->compiler, values, &draft.step.data))) {
        builder->has_failed = true;
        return NONE;
    }
    memcpy(draft.inputs, inputs, info->table.row_count * sizeof *inputs);
    fold(builder, &draft);
    if (!ARRAY_PUSH(&builder->steps, draft)) {
        builder->has_failed = !fail_memory(builder->compiler->error);
        return NONE;
    }
    *slot = (int32_t)builder->steps.count - 1;
    return *slot;
}

static void set_option(const Property *row, const char *word, ShaderValue *value)
{
    if (row->type == PROPERTY_BOOL) {
        value->flag = strcmp(word, "true") == 0;
    }
    for (int32_t i = 0; row->words && row->words[i]; i++) {
        value->integer = strcmp(row->words[i], word) == 0 ? i : value->integer;
    }
}

int32_t builder_add_own(ShaderBuilder *builder, ShaderNodeType type, const ShaderTerm *inputs,
                        int input_count, const char *option, const char *word, ShaderShift shift)
{
    const Table *table = &shader_node_info((int32_t)type)->table;
    ShaderValue *values = builder_new(builder, builder->compiler->arena, table->row_count, sizeof *values);
    ShaderTerm terms[NODE_MOST_ROWS];
    for (int i = 0; values && (size_t)i < table->row_count; i++) {
        const Property *row = &table->rows[i];
        values[i] = shader_value_default(row);
        terms[i] = i < input_count ? inputs[i] : builder_value(row, &values[i]);
        if (option && strcmp(row->name, option) == 0) {
            set_option(row, word, &values[i]);
        }
    }
    return values ? builder_add(builder, type, values, (int32_t)table->row_count, terms, shift) : NONE;
}

ShaderTerm builder_output(const ShaderBuilder *builder, int32_t step, int32_t output)
{
    if (step == NONE) {
        return number_term(0);
    }
    const DraftStep *draft = &builder->steps.items[step];
    SocketType type = shader_node_info((int32_t)draft->step.type)->outputs[output].type;
    return draft->constants ? constant_term(type, draft->constants[output])
                            : (ShaderTerm){step, output, type, {0, 0, 0}};
}

ShaderTerm builder_named_output(const ShaderBuilder *builder, int32_t step, const char *name)
{
    const ShaderNodeInfo *info =
        step == NONE ? NULL : shader_node_info((int32_t)builder->steps.items[step].step.type);
    int32_t output = 0;
    while (info && output < info->output_count - 1 && strcmp(info->outputs[output].name, name) != 0) {
        output++;
    }
    return builder_output(builder, step, output);
}
