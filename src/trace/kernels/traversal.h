/* A packet's search through hierarchies for the nearest hit of each ray, or for any hit. */
#ifndef TRACE_KERNELS_TRAVERSAL_H
#define TRACE_KERNELS_TRAVERSAL_H

#include "trace/kernels/primitive_tests.h"

typedef struct {
    TestRays rays; /* `far` comes nearer with each hit */
    Int shape;     /* of the hit at `far`. Before the first, NONE loses a tie and INT32_MAX wins it */
    Int primitive;
    unsigned kinds;
    bool takes_any_hit;
    bool is_coherent;       /* the rays run close together, through one hierarchy */
    const Bvh *bvhs[LANES]; /* for each ray; they differ only in instances */
} Traversal;

/* Searches each active ray's hierarchy. */
#define traverse KERNEL(traverse)
void traverse(Traversal *traversal, Mask active);

/* Searches the one hierarchy of `traversal` for each ray of the stream, and goes on from its hit so far. */
#define traverse_stream KERNEL(traverse_stream)
void traverse_stream(Traversal *traversal, const RayStream *stream);

/* In each lane, a ray and a primitive that it may hit. */
typedef struct {
    TestRays rays;
    const Bvh *bvh;
    Int place; /* in its primitives; valid in every lane */
    Mask active;
    bool is_shared; /* every lane has the same place */
} CandidateLanes;

typedef struct {
    PrimitiveHit hit;
    Int shape;
    Int primitive;
} CandidateHits;

/* For hierarchies that have no packed triangles. */
#define candidates_test KERNEL(candidates_test)
CandidateHits candidates_test(const Traversal *traversal, const CandidateLanes *candidates);

/* Excludes rays that are not finite. */
LANE_INLINE Mask can_be_traced(Float3 origin, Float3 direction)
{
    return less(sum(absolute3(origin)) + sum(absolute3(direction)), splat(FAR_AWAY));
}

#endif
