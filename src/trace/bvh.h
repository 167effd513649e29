/* A bounding volume hierarchy over shapes of one kind, as rays walk it. A node is as wide as the vectors of
 * the instruction set, and a leaf is a node too: it holds the box of each of its primitives. */
#ifndef TRACE_BVH_H
#define TRACE_BVH_H

#include "trace/bvh_topology.h"
#include "trace/shape.h"

/* A hit is confined to its primitive's box, grown by this share of the largest coordinates of the primitive
 * and of the ray's origin. That is more than the tests of primitives round by, so it loses no hit. */
#define HIT_MARGIN 0x1p-21f

/* The walk grows its boxes likewise by this share. That is more than HIT_MARGIN and its own rounding, so it
 * cannot pass over a hit, whatever the topology. */
#define BOX_MARGIN 0x1p-19f

enum {
    BVH_BOX_ROWS = 6 /* low x, y and z, then high x, y and z */
};

/* A triangle that holds still, in groups of four words that lanes load together. */
typedef struct {
    Vec3 first;
    int32_t id;
    Vec3 second;
    int32_t index;
    Vec3 third;
    uint32_t seen_by;
} PackedTriangle;

/* Empty when zeroed. */
typedef struct Bvh {
    float *boxes; /* [node][box step][row][child]; they move in straight lines between the box steps */
    BvhTopology topology;           /* without its items */
    PrimitiveReference *primitives; /* in the order of the leaves */
    PackedTriangle *triangles;      /* likewise; NULL unless they are triangles that hold still */
    struct CurveNodes *curves;      /* NULL unless they are curves, whose leaves have no boxes */
    TraceShape *shapes;
    uint32_t shape_count;
    uint32_t primitive_count;
    int width;
    int box_step_count;
    unsigned seen_by;  /* of all shapes together */
    Bounds bounds;     /* over all motion steps */
    double built_cost; /* of a walk, when the topology was new */
} Bvh;

/* What building needs. */
typedef struct {
    BvhBuilder *builder;
    Isa isa;
    Pool *pool; /* may be NULL */
} TraceDevice;

/* Makes the hierarchy hold these shapes, which have one kind and one number of motion steps, and copies the
 * list. If they have the sizes of those that it held, it is refitted, unless that leaves it slow to walk. */
bool bvh_update(Bvh *bvh, const TraceDevice *device, const TraceShape *shapes, size_t count, tw_error *error);
void bvh_free(Bvh *bvh);

/* Around a shape at all its motion steps, grown by BOX_MARGIN. */
Bounds shape_bounds(const TraceShape *shape);

#endif
