/* Finishes a program: finds the steps that matter, and gives each value a register for as long as it is read.
 */
#include "shader/builder.h"

/* Outputs that nothing reads are written to the first three registers. */
enum {
    SPARE_REGISTERS = 3,
    READ_TO_THE_END = INT32_MAX
};

typedef struct {
    int32_t last_readers[NODE_MOST_OUTPUTS];
    ShaderTarget *targets;
} StepUsage;

typedef struct {
    ShaderBuilder *builder;
    StepUsage *usages;
    int16_t unused[SHADER_MOST_REGISTERS];
    int unused_count;
} RegisterAllocator;

static const ShaderNodeInfo *info_of(const DraftStep *draft)
{
    return shader_node_info((int32_t)draft->step.type);
}

static void note_reader(RegisterAllocator *allocator, ShaderTerm term, int32_t reader)
{
    if (term.step != NONE && !(allocator->builder->steps.items[term.step].step.wanted & BIT(term.output))) {
        allocator->builder->steps.items[term.step].step.wanted |= BIT(term.output);
        allocator->usages[term.step].last_readers[term.output] = reader;
    }
}

static uint32_t flags_of(const DraftStep *draft)
{
    const ShaderNodeInfo *info = info_of(draft);
    uint32_t flags = info->flags | (draft->step.shift != SHIFT_NONE ? SHADER_NEEDS_FOOTPRINT : 0);
    for (int32_t i = 0; i < info->output_count; i++) {
        flags |= draft->step.wanted & BIT(i) ? info->outputs[i].needs : 0;
    }
    return flags;
}

/* Goes backwards, so the first reader that it meets is the last. A new normal matters if a later step reads
 * it. Returns how many steps are left. */
static int32_t mark_wanted(RegisterAllocator *allocator, uint32_t *flags)
{
    ShaderBuilder *builder = allocator->builder;
    int32_t count = 0;
    for (int32_t i = (int32_t)builder->steps.count - 1; i >= 0; i--) {
        DraftStep *draft = &builder->steps.items[i];
        if (draft->step.type == SHADER_SET_NORMAL && *flags & NODE_READS_NORMAL) {
            note_reader(allocator, builder_output(builder, i, 0), i);
        }
        if (draft->step.wanted) {
            *flags |= flags_of(draft);
            count++;
        }
        for (size_t row = 0; draft->step.wanted && row < info_of(draft)->table.row_count; row++) {
            note_reader(allocator, draft->inputs[row], i);
        }
    }
    return count;
}

static int width_of(SocketType type)
{
    return type == SOCKET_FLOAT ? 1 : 3;
}

static bool take_registers(RegisterAllocator *allocator, SocketType type, ShaderTarget *target)
{
    if (allocator->unused_count < width_of(type)) {
        return false;
    }
    for (int i = 0; i < 3; i++) {
        target->registers[i] = target->registers[0];
        if (i < width_of(type)) {
            target->registers[i] = allocator->unused[--allocator->unused_count];
        }
    }
    return true;
}

static void release_if_last(RegisterAllocator *allocator, ShaderTerm term, int32_t reader)
{
    StepUsage *usage = term.step == NONE ? NULL : &allocator->usages[term.step];
    if (!usage || usage->last_readers[term.output] != reader) {
        return;
    }
    usage->last_readers[term.output] = NONE;
    SocketType type = info_of(&allocator->builder->steps.items[term.step])->outputs[term.output].type;
    for (int i = 0; i < width_of(type); i++) {
        allocator->unused[allocator->unused_count++] = usage->targets[term.output].registers[i];
    }
}

static ShaderOperand operand_of(const RegisterAllocator *allocator, ShaderTerm term)
{
    if (term.step == NONE) {
        return (ShaderOperand){{NONE, NONE, NONE}, false, term.constant};
    }
    const int16_t *registers = allocator->usages[term.step].targets[term.output].registers;
    return (ShaderOperand){{registers[0], registers[1], registers[2]}, true, {0, 0, 0}};
}

static bool place_step(RegisterAllocator *allocator, int32_t index, const char *owner, ShaderStep *step)
{
    ShaderBuilder *builder = allocator->builder;
    const DraftStep *draft = &builder->steps.items[index];
    const ShaderNodeInfo *info = info_of(draft);
    Arena *arena = builder->compiler->arena;
    ShaderOperand *inputs = builder_new(builder, arena, info->table.row_count, sizeof *inputs);
    ShaderTarget *targets = builder_new(builder, arena, (size_t)info->output_count, sizeof *targets);
    if (!inputs || !targets) {
        return false;
    }
    for (int32_t i = 0; i < info->output_count; i++) {
        targets[i] = (ShaderTarget){{0, 1, 2}};
        if (draft->step.wanted & BIT(i) && !take_registers(allocator, info->outputs[i].type, &targets[i])) {
            return fail_in(builder->compiler->error, builder->compiler->pose->scene->path,
                           "the graph of %s is past the limit of %d numbers that are needed at once", owner,
                           SHADER_MOST_REGISTERS);
        }
    }
    allocator->usages[index].targets = targets;
    for (size_t row = 0; row < info->table.row_count; row++) {
        inputs[row] = operand_of(allocator, draft->inputs[row]);
        release_if_last(allocator, draft->inputs[row], index);
    }
    *step = draft->step;
    step->inputs = inputs;
    step->outputs = targets;
    return true;
}

bool builder_finish(ShaderBuilder *builder, const ShaderExport *exports, size_t export_count,
                    const char *owner, ShaderProgram *program)
{
    RegisterAllocator allocator = {
        .builder = builder,
        .usages = builder_new(builder, &builder->scratch, builder->steps.count, sizeof(StepUsage))};
    if (!allocator.usages) {
        return false;
    }
    for (int16_t i = SHADER_MOST_REGISTERS - 1; i >= SPARE_REGISTERS; i--) {
        allocator.unused[allocator.unused_count++] = i;
    }
    for (size_t i = 0; i < export_count; i++) {
        note_reader(&allocator, exports[i].term, READ_TO_THE_END);
    }
    uint32_t flags = 0;
    size_t count = (size_t)mark_wanted(&allocator, &flags);
    ShaderStep *steps = builder_new(builder, builder->compiler->arena, count, sizeof *steps);
    if (!steps) {
        return false;
    }
    program->steps = steps;
    program->needs = flags & (NODE_VARIES - 1);
    for (int32_t i = 0; (size_t)i < builder->steps.count; i++) {
        if (builder->steps.items[i].step.wanted &&
            !place_step(&allocator, i, owner, &steps[program->step_count++])) {
            return false;
        }
    }
    for (size_t i = 0; i < export_count; i++) {
        bool is_linked = exports[i].operand->is_linked;
        *exports[i].operand = operand_of(&allocator, exports[i].term);
        exports[i].operand->is_linked = is_linked;
    }
    return true;
}
