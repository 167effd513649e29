/* A four-wide bounding volume hierarchy in which every item has its own box. */
#include "trace/box_tree.h"

#include <stdatomic.h>

#include "base/memory.h"
#include "trace/embree.h"

/* Covers the rounding of a segment to floats, and that of the slab test. */
#define ROUNDING_SHARE 0x1p-20

/* Keeps the inverse of a travel finite, and what is built within the range that Embree accepts. */
#define LEAST_TRAVEL 1e-18f
#define LARGEST_BUILT 1e17f

#define NO_CHILD INT32_MIN

typedef float Four __attribute__((vector_size(BOX_TREE_WIDTH * sizeof(float))));
typedef int32_t FourFlags __attribute__((vector_size(BOX_TREE_WIDTH * sizeof(int32_t))));

typedef struct BoxNode {
    Four sides[2][3];                 /* [low or high][axis] of each child */
    int32_t children[BOX_TREE_WIDTH]; /* a node, the complement of an item, or NO_CHILD */
} BoxNode;

struct BoxBuilder {
    RTCDevice device;
};

BoxBuilder *box_builder_create(Isa isa, int threads, tw_error *error)
{
    BoxBuilder *builder = NEW(BoxBuilder, 1);
    if (!builder) {
        (void)fail_memory(error);
        return NULL;
    }
    builder->device = embree_open(isa, false, threads, error);
    if (!builder->device) {
        free(builder);
        return NULL;
    }
    return builder;
}

void box_builder_destroy(BoxBuilder *builder)
{
    if (builder) {
        rtcReleaseDevice(builder->device);
        free(builder);
    }
}

/* Embree's handle for a node or a leaf points at its entry in `children`. */
typedef struct {
    BoxNode *nodes;
    atomic_int used;
} BoxTreeBuild;

static void *new_handle(RTCThreadLocalAllocator allocator, int32_t child)
{
    int32_t *handle = rtcThreadLocalAlloc(allocator, sizeof *handle, sizeof *handle);
    *handle = child;
    return handle;
}

static void *create_node(RTCThreadLocalAllocator allocator, unsigned count, void *user)
{
    (void)count;
    BoxTreeBuild *building = user;
    return new_handle(allocator, atomic_fetch_add(&building->used, 1));
}

static void *create_leaf(RTCThreadLocalAllocator allocator, const struct RTCBuildPrimitive *primitives,
                         size_t count, void *user)
{
    (void)count;
    (void)user;
    return new_handle(allocator, ~(int32_t)primitives->primID);
}

static void set_children(void *handle, void **children, unsigned count, void *user)
{
    const BoxTreeBuild *building = user;
    BoxNode *node = &building->nodes[*(const int32_t *)handle];
    for (unsigned i = 0; i < BOX_TREE_WIDTH; i++) {
        node->children[i] = i < count ? *(const int32_t *)children[i] : NO_CHILD;
    }
}

/* The boxes come from a refit. */
static void ignore_bounds(void *handle, const struct RTCBounds **bounds, unsigned count, void *user)
{
    (void)handle;
    (void)bounds;
    (void)count;
    (void)user;
}

static Vec3 buildable(Vec3 corner)
{
    return vec3_min(vec3_max(corner, vec3(-LARGEST_BUILT, -LARGEST_BUILT, -LARGEST_BUILT)),
                    vec3(LARGEST_BUILT, LARGEST_BUILT, LARGEST_BUILT));
}

static bool link_nodes(BoxTree *tree, RTCDevice device, struct RTCBuildPrimitive *primitives, uint32_t count,
                       tw_error *error)
{
    BoxTreeBuild building = {.nodes = tree->nodes};
    struct RTCBuildArguments arguments = rtcDefaultBuildArguments();
    arguments.maxBranchingFactor = BOX_TREE_WIDTH;
    arguments.maxDepth = BOX_TREE_MOST_DEPTH;
    arguments.maxLeafSize = 1;
    arguments.bvh = rtcNewBVH(device);
    arguments.primitives = primitives;
    arguments.primitiveCount = count;
    arguments.primitiveArrayCapacity = count;
    arguments.createNode = create_node;
    arguments.setNodeChildren = set_children;
    arguments.setNodeBounds = ignore_bounds;
    arguments.createLeaf = create_leaf;
    arguments.userPtr = &building;
    const int32_t *root = arguments.bvh ? rtcBuildBVH(&arguments) : NULL;
    if (root) {
        /* A lone item gets a node too, which holds its box. */
        tree->root = *root < 0 ? 0 : *root;
        if (*root < 0) {
            set_children(&tree->root, (void *[]){(void *)root}, 1, &building);
        }
    }
    if (arguments.bvh) {
        rtcReleaseBVH(arguments.bvh);
    }
    return embree_check(device, error) && (root || fail_memory(error));
}

bool box_tree_build(BoxTree *tree, BoxBuilder *builder, uint32_t count, BoxOfItem *box_of,
                    const void *context, tw_error *error)
{
    box_tree_free(tree);
    if (count == 0) {
        return true;
    }
    struct RTCBuildPrimitive *primitives = memory_new_aligned(count, sizeof *primitives);
    tree->nodes = NEW(BoxNode, count);
    bool is_built = (primitives && tree->nodes) || fail_memory(error);
    for (uint32_t i = 0; is_built && i < count; i++) {
        Bounds box = box_of(context, i);
        Vec3 low = buildable(box.low);
        Vec3 high = vec3_max(buildable(box.high), low);
        primitives[i] = (struct RTCBuildPrimitive){low.x, low.y, low.z, 0, high.x, high.y, high.z, i};
    }
    is_built = is_built && link_nodes(tree, builder->device, primitives, count, error);
    free(primitives);
    if (is_built) {
        box_tree_refit(tree, box_of, context);
    } else {
        box_tree_free(tree);
    }
    return is_built;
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
        tree->bounds = refit_node(tree->nodes, tree->root, box_of, context);
    }
}

void box_tree_free(BoxTree *tree)
{
    free(tree->nodes);
    *tree = (BoxTree){.bounds = bounds_empty()};
}

static inline void set_axis(BoxWalk *walk, int axis, double origin, double travel, double reach)
{
    reach += ROUNDING_SHARE * (fabs(origin) + fabs(travel) + reach) + LEAST_TRAVEL;
    double signed_reach = copysign(reach, travel);
    walk->entry_side[axis] = signbit(travel) != 0;
    walk->entry_origin[axis] = (float)(origin + signed_reach);
    walk->exit_origin[axis] = (float)(origin - signed_reach);
    walk->inverse_travel[axis] = 1 / (float)copysign(max_double(fabs(travel), LEAST_TRAVEL), travel);
}

void box_walk_begin(BoxWalk *walk, const BoxTree *tree, const ThickSegment *segment)
{
    walk->nodes = tree->nodes;
    walk->waiting = tree->nodes != NULL;
    walk->stack[0] = tree->root;
    if (tree->nodes) {
        set_axis(walk, 0, segment->origin.x, segment->travel.x, segment->reach.x);
        set_axis(walk, 1, segment->origin.y, segment->travel.y, segment->reach.y);
        set_axis(walk, 2, segment->origin.z, segment->travel.z, segment->reach.z);
    }
}

static inline Four entry_share(const BoxWalk *walk, const BoxNode *node, int axis)
{
    return (node->sides[walk->entry_side[axis]][axis] - walk->entry_origin[axis]) *
           walk->inverse_travel[axis];
}

static inline Four exit_share(const BoxWalk *walk, const BoxNode *node, int axis)
{
    return (node->sides[1 - walk->entry_side[axis]][axis] - walk->exit_origin[axis]) *
           walk->inverse_travel[axis];
}

/* The slab test. Rounding is monotonic, so a node passes whenever an item inside it does. */
static inline FourFlags children_met(const BoxWalk *walk, const BoxNode *node)
{
    Four in_x = entry_share(walk, node, 0);
    Four in_y = entry_share(walk, node, 1);
    Four in_z = entry_share(walk, node, 2);
    Four out_x = exit_share(walk, node, 0);
    Four out_y = exit_share(walk, node, 1);
    Four out_z = exit_share(walk, node, 2);
    return (in_x <= 1) & (in_y <= 1) & (in_z <= 1) & (out_x >= 0) & (out_y >= 0) & (out_z >= 0) &
           (in_x <= out_y) & (in_x <= out_z) & (in_y <= out_x) & (in_y <= out_z) & (in_z <= out_x) &
           (in_z <= out_y);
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
        FourFlags met = children_met(walk, node);
#pragma GCC unroll 4
        for (int i = 0; i < BOX_TREE_WIDTH; i++) {
            walk->stack[waiting] = node->children[i];
            waiting -= met[i];
        }
    }
    walk->waiting = 0;
    return false;
}
