/* The functions that PREPARED_NODE rows call for. Each turns a node's options into what its kernel reads. */
#ifndef SHADER_PREPARE_H
#define SHADER_PREPARE_H

#include "shader/compiler.h"

#define NODE(...)
#define CLOSURE(...)
#define PREPARED_NODE(TYPE, word, ...)                                                                       \
    bool prepare_##word(const ShaderCompiler *compiler, const ShaderValue *values, const void **data);
#include "scene/shader/nodes.def"

/* Copies a result into the compiler's arena. */
static inline bool keep_prepared(const ShaderCompiler *compiler, const void *result, size_t size,
                                 const void **data)
{
    *data = arena_copy(compiler->arena, result, 1, size);
    return *data || fail_memory(compiler->error);
}

#endif
