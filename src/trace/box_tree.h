/* Finds the boxes that a thick segment passes through. Which boxes are found does not depend on the
 * hierarchy, only their order. */
#ifndef TRACE_BOX_TREE_H
#define TRACE_BOX_TREE_H

#include <stdint.h>
#include <string.h>

#include "math/vector_double.h"
#include "trace/bvh_topology.h"

enum {
    BOX_TREE_WIDTH = 4
};

typedef float BoxSides __attribute__((vector_size(BOX_TREE_WIDTH * sizeof(float))));
typedef int32_t BoxFlags __attribute__((vector_size(BOX_TREE_WIDTH * sizeof(int32_t))));

typedef struct {
    BoxSides sides[2][3];             /* [low or high][axis] of each child */
    int32_t children[BOX_TREE_WIDTH]; /* a node, the complement of an item, or none */
} BoxNode;

/* Empty when zeroed. */
typedef struct {
    BoxNode *nodes;
    Bounds bounds; /* of all items */
} BoxTree;

/* Replaces what the tree held. */
bool box_tree_build(BoxTree *tree, BvhBuilder *builder, uint32_t count, BoxOfItem *box_of,
                    const void *context, tw_error *error);

/* Takes new boxes for the same items. */
void box_tree_refit(BoxTree *tree, BoxOfItem *box_of, const void *context);
void box_tree_free(BoxTree *tree);

static inline BoxFlags box_node_spans(const BoxNode *node, int axis, double center, double reach)
{
    return (node->sides[0][axis] <= (float)(center + reach)) &
           (node->sides[1][axis] >= (float)(center - reach));
}

/* False only if no item's box meets this one. It looks no further than the root's children. */
static inline bool box_tree_may_meet(const BoxTree *tree, DVec3 center, DVec3 reach)
{
    if (!tree->nodes) {
        return false;
    }
    BoxFlags met = box_node_spans(tree->nodes, 0, center.x, reach.x) &
                   box_node_spans(tree->nodes, 1, center.y, reach.y) &
                   box_node_spans(tree->nodes, 2, center.z, reach.z);
    uint64_t halves[2];
    memcpy(halves, &met, sizeof halves);
    return (halves[0] | halves[1]) != 0;
}

/* Every point that is within `reach`, axis by axis, of the segment from `origin` to `origin` + `travel`. */
typedef struct {
    DVec3 origin;
    DVec3 travel;
    DVec3 reach;
} ThickSegment;

typedef struct {
    const BoxNode *nodes;
    BoxSides entry_origin[3]; /* the same for each child */
    BoxSides exit_origin[3];
    BoxSides inverse_travel[3];
    size_t entry_row[3]; /* in bytes from the start of a node */
    size_t exit_row[3];
    int waiting;
    int32_t stack[BOX_TREE_WIDTH * (BVH_MOST_DEPTH + 1)];
} BoxWalk;

void box_walk_begin(BoxWalk *walk, const BoxTree *tree, const ThickSegment *segment);

/* Gives each item whose box the segment meets, and some that it misses by a rounding error. */
bool box_walk_next(BoxWalk *walk, uint32_t *item);

#endif
