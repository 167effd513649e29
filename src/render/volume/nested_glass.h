/* Pieces of glass and liquid that touch, overlap or hold one another. */
#ifndef RENDER_VOLUME_NESTED_GLASS_H
#define RENDER_VOLUME_NESTED_GLASS_H

#include "render/frame.h"
#include "render/volume/boundary.h"

enum {
    MOST_GLASS_HOLDERS = 64
};

/* Where two pieces overlap, the space belongs to the higher priority, and then to the smaller piece. */
typedef struct {
    float priority;
    float size;
} GlassRank;

/* A closed piece that another material may lie in. */
typedef struct {
    Boundary boundary;
    int32_t material;
    GlassRank rank;
} GlassHolder;

typedef struct NestedGlass {
    int count;
    GlassHolder holders[MOST_GLASS_HOLDERS];
    float *sizes;      /* of each object */
    float *priorities; /* of each material */
} NestedGlass;

/* Light bends in it, by the glTF model. Closures keep to Cycles, where each surface meets the air. */
static inline bool is_solid_glass(const PackedMaterial *material)
{
    return material->transmission > 0 && !(material->features & (MATERIAL_THIN | MATERIAL_CLOSURES));
}

/* Sets the frame's `nested_glass` if the boxes of two such materials meet. */
bool nested_glass_find(RenderFrame *frame, const BoundaryBuilder *builder);

#endif
