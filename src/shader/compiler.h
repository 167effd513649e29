/* What compiling a graph works with. */
#ifndef SHADER_COMPILER_H
#define SHADER_COMPILER_H

#include "animate/pose.h"
#include "base/pool.h"
#include "shader/cache.h"
#include "shader/program.h"

typedef struct {
    const Pose *pose;
    ShaderCache *cache;
    Arena *arena; /* takes the programs, which also point into the pose and the cache */
    Pool *pool;
    tw_error *error;
} ShaderCompiler;

#endif
