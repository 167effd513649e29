/* Hands the rays of a stream that come near a hierarchy to the idle lanes of a walk, and takes back their
 * hits. */
#ifndef TRACE_KERNELS_RAY_FEED_H
#define TRACE_KERNELS_RAY_FEED_H

#include "trace/kernels/traversal.h"

/* A ray with its hit so far. */
typedef struct {
    Rays rays;
    Int shape;
    Int primitive;
    Int index; /* in the stream */
} FedRays;

enum {
    FED_WORDS = sizeof(FedRays) / sizeof(Float)
};

typedef struct {
    FedRays lanes;   /* as they were handed over */
    unsigned in_use; /* a bit for each of them whose hit is still to be taken back */
    const RayStream *stream;
    int next;    /* the first ray that has not been looked at */
    int waiting; /* after an exchange, none wait only if the stream is at its end */
    float columns[FED_WORDS][3 * LANES];
} RayFeed;

LANE_INLINE void ray_feed_begin(RayFeed *feed, const RayStream *stream)
{
    feed->lanes = (FedRays){0};
    feed->in_use = 0;
    feed->stream = stream;
    feed->next = feed->waiting = 0;
}

/* `walking` has a bit for each lane that is still busy. Returns the lanes that got new rays. */
#define ray_feed_exchange KERNEL(ray_feed_exchange)
Mask ray_feed_exchange(RayFeed *feed, Traversal *traversal, unsigned walking);

#endif
