/* A four-wide bounding volume hierarchy in which every item has its own box. */
#include "trace/box_tree.h"

#include "base/memory.h"

#ifdef __x86_64__
#include <xmmintrin.h>
#define later_of _mm_max_ps
#define earlier_of _mm_min_ps
#else
#include <arm_neon.h>
#define later_of vmaxq_f32
#define earlier_of vminq_f32
#endif

/* Covers the rounding of a segment to floats, and that of the slab test. */
#define ROUNDING_SHARE 0x1p-20

/* Keeps the inverse of a travel finite. */
#define LEAST_TRAVEL 1e-18f

#define NO_CHILD INT32_MIN

/* Each of the topology's leaves is one item. Returns the node's own entry for its parent's `children`. */
static int32_t link_node(BoxTree *tree, const BvhTopology *topology, uint32_t index, int32_t *used)
{
    uint32_t link = topology->links[index];
    if (link & BVH_LEAF) {
        return ~(int32_t)topology->items[link - BVH_LEAF];
    }
    int32_t node = (*used)++;
    for (uint32_t i = 0; i < BOX_TREE_WIDTH; i++) {
        tree->nodes[node].children[i] =
            i < topology->sizes[index] ? link_node(tree, topology, link + i, used) : NO_CHILD;
    }
    return node;
}

bool box_tree_build(BoxTree *tree, BvhBuilder *builder, uint32_t count, BoxOfItem *box_of,
                    const void *context, tw_error *error)
{
    box_tree_free(tree);
    if (count == 0) {
        return true;
    }
    BvhTopology topology = {0};
    if (!bvh_topology_build(&topology, builder, &(BvhRequest){count, box_of, context, BOX_TREE_WIDTH, 1},
                            NULL, error)) {
        return false;
    }
    tree->nodes = NEW(BoxNode, count);
    int32_t used = 0;
    if (tree->nodes && link_node(tree, &topology, 0, &used) < 0) {
        /* A lone item gets a node too, which holds its box. */
        tree->nodes[0] = (BoxNode){.children = {~0, NO_CHILD, NO_CHILD, NO_CHILD}};
    }
    bvh_topology_free(&topology);
    box_tree_refit(tree, box_of, context);
    return tree->nodes || fail_memory(error);
}

static Bounds refit_node(BoxNode *nodes, int32_t index, BoxOfItem *box_of, const void *context)
{
    BoxNode *node = &nodes[index];
    Bounds whole = bounds_empty();
    for (int i = 0; i < BOX_TREE_WIDTH; i++) {
        int32_t child = node->children[i];
        Bounds box = bounds_empty();
        if (child != NO_CHILD) {
            box = child < 0 ? box_of(context, (uint32_t)~child) : refit_node(nodes, child, box_of, context);
        }
        if (!vec3_is_finite(box.low) || !vec3_is_finite(box.high)) {
            box = bounds_empty();
        }
        for (int axis = 0; axis < 3; axis++) {
            node->sides[0][axis][i] = vec3_at(box.low, axis);
            node->sides[1][axis][i] = vec3_at(box.high, axis);
        }
        whole = bounds_join(whole, box);
    }
    return whole;
}

void box_tree_refit(BoxTree *tree, BoxOfItem *box_of, const void *context)
{
    if (tree->nodes) {
        tree->bounds = refit_node(tree->nodes, 0, box_of, context);
    }
}

void box_tree_free(BoxTree *tree)
{
    free(tree->nodes);
    *tree = (BoxTree){.bounds = bounds_empty()};
}

static inline BoxSides for_each_child(float value)
{
    return (BoxSides){value, value, value, value};
}

static inline void set_axis(BoxWalk *walk, int axis, double origin, double travel, double reach)
{
    reach += ROUNDING_SHARE * (fabs(origin) + fabs(travel) + reach) + LEAST_TRAVEL;
    double signed_reach = copysign(reach, travel);
    size_t entry_side = signbit(travel) != 0;
    walk->entry_row[axis] = (3 * entry_side + (size_t)axis) * sizeof(BoxSides);
    walk->exit_row[axis] = (3 * (1 - entry_side) + (size_t)axis) * sizeof(BoxSides);
    walk->entry_origin[axis] = for_each_child((float)(origin + signed_reach));
    walk->exit_origin[axis] = for_each_child((float)(origin - signed_reach));
    walk->inverse_travel[axis] =
        for_each_child(1 / (float)copysign(max_double(fabs(travel), LEAST_TRAVEL), travel));
}

void box_walk_begin(BoxWalk *walk, const BoxTree *tree, const ThickSegment *segment)
{
    walk->nodes = tree->nodes;
    double size = dvec3_dot(segment->origin, segment->origin) + dvec3_dot(segment->travel, segment->travel) +
                  dvec3_dot(segment->reach, segment->reach);
    walk->waiting = tree->nodes != NULL && size < 1e60; /* beyond that, floats would overflow */
    walk->stack[0] = 0;
    if (tree->nodes) {
        set_axis(walk, 0, segment->origin.x, segment->travel.x, segment->reach.x);
        set_axis(walk, 1, segment->origin.y, segment->travel.y, segment->reach.y);
        set_axis(walk, 2, segment->origin.z, segment->travel.z, segment->reach.z);
    }
}

static inline BoxSides share_at(const BoxNode *node, size_t row, BoxSides origin, BoxSides inverse_travel)
{
    return (*(const BoxSides *)((const char *)node + row) - origin) * inverse_travel;
}

/* The slab test. Rounding is monotonic, so a node passes whenever an item inside it does. */
static inline BoxFlags children_met(const BoxWalk *walk, const BoxNode *node)
{
    BoxSides entry = {0, 0, 0, 0};
    BoxSides exit = {1, 1, 1, 1};
#pragma GCC unroll 3
    for (int axis = 0; axis < 3; axis++) {
        entry = later_of(entry, share_at(node, walk->entry_row[axis], walk->entry_origin[axis],
                                         walk->inverse_travel[axis]));
        exit = earlier_of(
            exit, share_at(node, walk->exit_row[axis], walk->exit_origin[axis], walk->inverse_travel[axis]));
    }
    return entry <= exit;
}

bool box_walk_next(BoxWalk *walk, uint32_t *item)
{
    int waiting = walk->waiting;
    while (waiting > 0) {
        int32_t next = walk->stack[--waiting];
        if (next < 0) {
            *item = (uint32_t)~next;
            walk->waiting = waiting;
            return true;
        }
        const BoxNode *node = &walk->nodes[next];
        BoxFlags met = children_met(walk, node);
#pragma GCC unroll 4
        for (int i = 0; i < BOX_TREE_WIDTH; i++) {
            walk->stack[waiting] = node->children[i];
            waiting -= met[i];
        }
    }
    walk->waiting = 0;
    return false;
}
