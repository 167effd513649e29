/* Building stencils and applying them. */
#ifndef MESH_STENCIL_H
#define MESH_STENCIL_H

#include "base/memory.h"
#include "base/pool.h"
#include "scene/mesh.h"

typedef struct {
    uint32_t row;
    StencilTerm term;
} StencilEntry;

/* Empty when zeroed. It takes terms in any order of rows, and remembers a failed allocation until the end. */
typedef struct {
    ARRAY(StencilEntry) entries;
    bool failed;
} StencilBuilder;

void stencil_add(StencilBuilder *builder, uint32_t row, uint32_t source, float weight);

/* Releases the builder. False if memory ran out. */
bool stencil_finish(StencilBuilder *builder, Arena *arena, uint32_t row_count, Stencil *stencil);

void stencil_apply(const Stencil *stencil, const Vec3 *sources, Vec3 *results, Pool *pool);

#endif
