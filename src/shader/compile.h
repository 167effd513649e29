/* Compiles a graph with one frame's values: folds constants, drops what the caller does not want, flattens
 * mixed and added shaders into a list of weighted closures, and gives out registers. */
#ifndef SHADER_COMPILE_H
#define SHADER_COMPILE_H

#include "shader/compiler.h"

typedef struct {
    const ShaderGraph *graph; /* in the pose's parts */
    const char *owner;        /* for messages */
    uint32_t roots;           /* BIT() of each ShaderRoot that is wanted */

    /* Is this row of such a closure wanted, or with a row of NONE the closure at all? NULL wants all. A row
     * that is not wanted is the constant that the node has for it. */
    bool (*wants)(ShaderNodeType closure, int row);

    /* The displacement tilts the normal that all nodes and closures see, and ROOT_NORMAL is that normal
     * unless the graph gives another. */
    bool bumps;
} ShaderRequest;

bool shader_compile(const ShaderCompiler *compiler, const ShaderRequest *request, ShaderProgram *program);

#endif
