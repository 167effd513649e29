/* Finds the boxes that a thick segment passes through. Which boxes are found does not depend on the
 * hierarchy, only their order. */
#ifndef TRACE_BOX_TREE_H
#define TRACE_BOX_TREE_H

#include <stdint.h>

#include "math/vector_double.h"
#include "trace/bvh_topology.h"

enum {
    BOX_TREE_WIDTH = 4
};

/* Empty when zeroed. */
typedef struct {
    struct BoxNode *nodes;
    Bounds bounds; /* of all items */
} BoxTree;

/* Replaces what the tree held. */
bool box_tree_build(BoxTree *tree, BvhBuilder *builder, uint32_t count, BoxOfItem *box_of,
                    const void *context, tw_error *error);

/* Takes new boxes for the same items. */
void box_tree_refit(BoxTree *tree, BoxOfItem *box_of, const void *context);
void box_tree_free(BoxTree *tree);

/* Every point that is within `reach`, axis by axis, of the segment from `origin` to `origin` + `travel`. */
typedef struct {
    DVec3 origin;
    DVec3 travel;
    DVec3 reach;
} ThickSegment;

typedef struct {
    const struct BoxNode *nodes;
    float entry_origin[3];
    float exit_origin[3];
    float inverse_travel[3];
    int entry_side[3];
    int waiting;
    int32_t stack[BOX_TREE_WIDTH * (BVH_MOST_DEPTH + 1)];
} BoxWalk;

void box_walk_begin(BoxWalk *walk, const BoxTree *tree, const ThickSegment *segment);

/* Gives each item whose box the segment meets, and some that it misses by a rounding error. */
bool box_walk_next(BoxWalk *walk, uint32_t *item);

#endif
