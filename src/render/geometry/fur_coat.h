/* The fur on one mesh: its roots, and a mesh of curves that has all but their places. */
#ifndef RENDER_GEOMETRY_FUR_COAT_H
#define RENDER_GEOMETRY_FUR_COAT_H

#include "render/geometry/fur_roots.h"
#include "render/geometry/object.h"

/* Each vertex of `mesh` has the position at rest, the UVs and the colour of its strand's root. */
typedef struct FurCoat {
    Arena arena;
    const FurRoot *roots;
    uint32_t count;
    uint32_t segments;
    Mesh mesh;
    AttributeSet attributes;
    NamedAttribute strands;

    Vertex *still_vertices; /* where they are the same in every frame; owned */
    uint64_t serial;        /* of those */
} FurCoat;

/* `rest` has the triangles of the skin's mesh, as they lie at rest. NULL when memory runs out. */
FurCoat *fur_coat_create(const Fur *fur, const RenderObject *skin, const Mesh *rest, uint32_t count);
void fur_coat_destroy(void *coat);

/* Writes the strands' vertices in world space, as they stand on the skin at one of its motion steps. */
void fur_coat_place(const FurCoat *coat, const Fur *fur, const RenderObject *skin, size_t motion_step,
                    Vertex *vertices, Pool *pool);

static inline const FurRoot *fur_coat_root(const FurCoat *coat, size_t piece)
{
    return &coat->roots[piece / coat->segments];
}

#endif
