/* A program while it is being compiled: steps over as many registers as they like, each written once. */
#ifndef SHADER_BUILDER_H
#define SHADER_BUILDER_H

#include "shader/compiler.h"

/* A constant, or the output of a step. */
typedef struct {
    int32_t step; /* NONE for a constant */
    int32_t output;
    SocketType type;
    Vec3 constant;
} ShaderTerm;

typedef struct {
    ShaderStep step;    /* without its inputs and outputs */
    ShaderTerm *inputs; /* for each row */
    Hash key;           /* steps with one key give one result */
    Vec3 *constants;    /* its outputs if it is folded, and otherwise NULL */
} DraftStep;

typedef struct {
    const ShaderCompiler *compiler;
    bool z_up;
    bool has_failed; /* the compiler's error says why; every later term is a constant */
    bool normal_is_set;
    Arena scratch;
    ARRAY(DraftStep) steps;
    int32_t *slots; /* a hash table of steps */
    size_t slot_count;
} ShaderBuilder;

static inline ShaderTerm constant_term(SocketType type, Vec3 value)
{
    return (ShaderTerm){NONE, 0, type, value};
}

static inline ShaderTerm number_term(float value)
{
    return constant_term(SOCKET_FLOAT, vec3(value, value, value));
}

/* Adds a step, unless there is one like it, and folds it if it can. `values` must outlive the program. Gives
 * NONE after a failure. */
int32_t builder_add(ShaderBuilder *builder, ShaderNodeType type, const ShaderValue *values,
                    int32_t value_count, const ShaderTerm *inputs, ShaderShift shift);

/* The same for a node of the compiler's own. Its first `input_count` rows are given, and one option may be,
 * by its key and its word. A flag's word is "true". */
int32_t builder_add_own(ShaderBuilder *builder, ShaderNodeType type, const ShaderTerm *inputs,
                        int input_count, const char *option, const char *word, ShaderShift shift);

ShaderTerm builder_output(const ShaderBuilder *builder, int32_t step, int32_t output);
ShaderTerm builder_named_output(const ShaderBuilder *builder, int32_t step, const char *name);

/* The constant that a row holds. */
ShaderTerm builder_value(const Property *row, const ShaderValue *value);

/* Zeroed; NULL after a failure, which it notes. */
void *builder_new(ShaderBuilder *builder, Arena *arena, size_t count, size_t size);
void builder_free(ShaderBuilder *builder);

/* What a program hands to its caller, and where the register goes. */
typedef struct {
    ShaderTerm term;
    ShaderOperand *operand;
} ShaderExport;

/* Drops the steps that no export needs, gives the rest their registers, and fills in the operands. */
bool builder_finish(ShaderBuilder *builder, const ShaderExport *exports, size_t export_count,
                    const char *owner, ShaderProgram *program);

#endif
