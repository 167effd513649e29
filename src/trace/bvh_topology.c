/* Has Embree build a hierarchy, and lays it out in plain arrays. The only file that includes Embree. */
#include "trace/bvh_topology.h"

#include <stdatomic.h>
#include <stdio.h>
#include <string.h>

#if __has_include(<embree4/rtcore.h>)
#include <embree4/rtcore.h>
#else
#include <embree3/rtcore.h>
#endif

#include "base/memory.h"
#include "base/pool_ranges.h"

/* Within the range that Embree accepts. */
#define LARGEST_BUILT 1e17f

/* Whether this thread's calls have gone well since it last asked. */
static bool embree_check(RTCDevice device, tw_error *error)
{
    enum RTCError code = rtcGetDeviceError(device);
    if (code == RTC_ERROR_OUT_OF_MEMORY) {
        return fail_memory(error);
    }
    return code == RTC_ERROR_NONE ||
           fail_with(error, TW_SYSTEM, "Embree failed with error code %d", (int)code);
}

BvhBuilder *bvh_builder_create(Isa isa, int threads, tw_error *error)
{
#ifdef SANITIZE_THREADS
    threads = 1; /* the sanitizer cannot see how Embree's own threads hand work to each other */
#endif
    char options[96];
#ifdef __x86_64__
    snprintf(options, sizeof options, "threads=%d,max_isa=%s", threads, isa_name(isa));
#else
    (void)isa;
    snprintf(options, sizeof options, "threads=%d", threads);
#endif
    RTCDevice device = rtcNewDevice(options);
    if (!device && embree_check(NULL, error)) {
        (void)fail_with(error, TW_SYSTEM, "Embree cannot start");
    }
    return device;
}

void bvh_builder_destroy(BvhBuilder *builder)
{
    if (builder) {
        rtcReleaseDevice(builder);
    }
}

/* A node as Embree's callbacks make it, in Embree's memory. */
typedef struct BuiltNode {
    uint32_t size;
    uint32_t link; /* of a leaf; 0 for the others */
    const struct BuiltNode *children[];
} BuiltNode;

typedef struct {
    const BvhRequest *request;
    struct RTCBuildPrimitive *primitives;
    atomic_uint node_count;
} TopologyBuild;

static void *create_node(RTCThreadLocalAllocator allocator, unsigned count, void *user)
{
    TopologyBuild *build = user;
    atomic_fetch_add_explicit(&build->node_count, 1, memory_order_relaxed);
    BuiltNode *node = rtcThreadLocalAlloc(allocator, sizeof *node + count * sizeof(void *), sizeof(void *));
    *node = (BuiltNode){.size = count};
    return node;
}

/* Embree sorts the primitives where they are, so a leaf is a run of them. */
static void *create_leaf(RTCThreadLocalAllocator allocator, const struct RTCBuildPrimitive *primitives,
                         size_t count, void *user)
{
    const TopologyBuild *build = user;
    BuiltNode *node = create_node(allocator, 0, user);
    *node =
        (BuiltNode){.size = (uint32_t)count, .link = BVH_LEAF | (uint32_t)(primitives - build->primitives)};
    return node;
}

static void set_children(void *handle, void **children, unsigned count, void *user)
{
    (void)user;
    BuiltNode *node = handle;
    for (unsigned i = 0; i < count; i++) {
        node->children[i] = children[i];
    }
}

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

static void describe_items(const void *context, uint32_t first, uint32_t end)
{
    const TopologyBuild *build = context;
    for (uint32_t i = first; i < end; i++) {
        Bounds box = build->request->box_of(build->request->context, i);
        if (!vec3_is_finite(box.low) || !vec3_is_finite(box.high)) {
            box = (Bounds){0};
        }
        Vec3 low = buildable(box.low);
        Vec3 high = vec3_max(buildable(box.high), low);
        build->primitives[i] = (struct RTCBuildPrimitive){low.x, low.y, low.z, 0, high.x, high.y, high.z, i};
    }
}

static void lay_out(BvhTopology *topology, uint32_t index, const BuiltNode *node)
{
    topology->sizes[index] = (uint8_t)node->size;
    if (node->link) {
        topology->links[index] = node->link;
        return;
    }
    uint32_t first = topology->node_count;
    topology->links[index] = first;
    topology->node_count += node->size;
    for (uint32_t i = 0; i < node->size; i++) {
        lay_out(topology, first + i, node->children[i]);
    }
}

static bool copy_out(BvhTopology *topology, const TopologyBuild *build, const BuiltNode *root,
                     tw_error *error)
{
    topology->links = NEW(uint32_t, build->node_count);
    topology->sizes = NEW(uint8_t, build->node_count);
    topology->items = NEW(uint32_t, build->request->count);
    if (!root || !topology->links || !topology->sizes || !topology->items) {
        return fail_memory(error);
    }
    topology->node_count = 1;
    lay_out(topology, 0, root);
    for (uint32_t i = 0; i < build->request->count; i++) {
        topology->items[i] = build->primitives[i].primID;
    }
    return true;
}

static const BuiltNode *run_embree(RTCBVH bvh, TopologyBuild *build)
{
    struct RTCBuildArguments arguments = rtcDefaultBuildArguments();
    arguments.maxBranchingFactor = (unsigned)build->request->width;
    arguments.maxDepth = BVH_MOST_DEPTH;
    arguments.minLeafSize = arguments.maxLeafSize = arguments.sahBlockSize =
        (unsigned)build->request->leaf_size;
    arguments.bvh = bvh;
    arguments.primitives = build->primitives;
    arguments.primitiveCount = arguments.primitiveArrayCapacity = build->request->count;
    arguments.createNode = create_node;
    arguments.setNodeChildren = set_children;
    arguments.setNodeBounds = ignore_bounds;
    arguments.createLeaf = create_leaf;
    arguments.userPtr = build;
    return rtcBuildBVH(&arguments);
}

bool bvh_topology_build(BvhTopology *topology, BvhBuilder *builder, const BvhRequest *request, Pool *pool,
                        tw_error *error)
{
    bvh_topology_free(topology);
    TopologyBuild build = {.request = request,
                           .primitives = memory_new_unset(request->count, sizeof *build.primitives)};
    RTCBVH bvh = build.primitives ? rtcNewBVH(builder) : NULL;
    const BuiltNode *root = NULL;
    if (bvh) {
        pool_for_ranges(pool, request->count, describe_items, &build);
        root = run_embree(bvh, &build);
    }
    bool ok = embree_check(builder, error) && copy_out(topology, &build, root, error);
    if (bvh) {
        rtcReleaseBVH(bvh);
    }
    free(build.primitives);
    if (!ok) {
        bvh_topology_free(topology);
    }
    return ok;
}

void bvh_topology_free(BvhTopology *topology)
{
    free(topology->links);
    free(topology->sizes);
    free(topology->items);
    memset(topology, 0, sizeof *topology);
}
