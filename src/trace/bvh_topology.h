/* Which boxes share a node of a bounding volume hierarchy. Embree decides it, and this is all that we ask of
 * Embree. The answer may differ between its versions and from run to run, so no result may depend on it. */
#ifndef TRACE_BVH_TOPOLOGY_H
#define TRACE_BVH_TOPOLOGY_H

#include <stdint.h>

#include "base/pool.h"
#include "base/processor.h"
#include "math/vector.h"

enum {
    BVH_MOST_DEPTH = 48,
    BVH_MOST_WIDTH = 16
};

/* Set in a link whose children are items. */
#define BVH_LEAF 0x80000000u

typedef struct RTCDeviceTy BvhBuilder;

/* It uses no instructions beyond `isa`, and at most `threads` threads. */
BvhBuilder *bvh_builder_create(Isa isa, int threads, tw_error *error);
void bvh_builder_destroy(BvhBuilder *builder);

/* Node 0 is the root. A node's children lie side by side, after it. Empty when zeroed. */
typedef struct {
    uint32_t node_count;
    uint32_t *links; /* for each node: its first child, or BVH_LEAF plus its first place in `items` */
    uint8_t *sizes;  /* for each node: how many children or items it has */
    uint32_t *items; /* in the order of the leaves */
} BvhTopology;

typedef Bounds BoxOfItem(const void *context, uint32_t item);

typedef struct {
    uint32_t count; /* at least 1 */
    BoxOfItem *box_of;
    const void *context;
    int width;     /* the most children of a node */
    int leaf_size; /* the most items of a leaf */
} BvhRequest;

/* Replaces what `topology` held. With a pool, `box_of` is called from its threads. */
bool bvh_topology_build(BvhTopology *topology, BvhBuilder *builder, const BvhRequest *request, Pool *pool,
                        tw_error *error);
void bvh_topology_free(BvhTopology *topology);

#endif
