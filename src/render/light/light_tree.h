/* A hierarchy over lamps, emissive triangles and emissive particles, from which a surface picks one by its
 * likely contribution (after Conty Estevez and Kulla 2018). The top is one wide row, which every lane weighs
 * in full. */
#ifndef RENDER_LIGHT_LIGHT_TREE_H
#define RENDER_LIGHT_LIGHT_TREE_H

#include <stdint.h>

#include "base/memory.h"
#include "base/pool.h"
#include "math/vector.h"

enum {
    MOST_LIGHT_ROOTS = 16,
    MOST_LIGHT_DEPTH = 64
};

/* A bound on where some lights are and where they shine. Towards a direction at cosine c from the axis, their
 * intensity is at most `intensity` times clamp(|gain| · (c + spread), 0, 1); a negative gain takes |c|
 * for c. */
typedef struct {
    Vec3 center;
    float radius;

    Vec3 axis;
    float spread;

    float intensity;
    float gain;
    int32_t link; /* the first of two children side by side; in a leaf, ~(its first light) */
    int32_t end;  /* one past its last light */
} LightNode;

/* A light is one primitive of an object, or lamp number `primitive` if `object` is NONE. */
typedef struct {
    int32_t object;
    int32_t primitive;
} LightSource;

typedef struct {
    size_t count;
    LightSource *sources; /* in the order of the leaves, which pick evenly among theirs */
    LightNode *nodes;
    bool *holds_lamp; /* for each node */
    int root_count;
    int32_t roots[MOST_LIGHT_ROOTS]; /* in the order of their lights */
} LightTree;

/* The bound of one light. */
typedef LightNode LightBound(const void *context, LightSource source);

/* Reorders `sources`, and keeps them. The nodes live in `arena`. False when memory runs out. */
bool light_tree_build(LightTree *tree, LightSource *sources, size_t count, LightBound *bound,
                      const void *context, Pool *pool, Arena *arena);

#endif
