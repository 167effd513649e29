#include "trace/kernels/ray_feed.h"

#include "math/lanes_across.h"

LANE_INLINE void take_back_hits(RayFeed *feed, const Traversal *traversal, unsigned done)
{
    const RayStream *stream = feed->stream;
    Mask has_hit = less_int(splat_int(NONE), traversal->shape);
    for (unsigned bits = done & mask_bits(has_hit); bits; bits &= bits - 1) {
        int lane = __builtin_ctz(bits);
        int32_t index = feed->lanes.index[lane];
        stream->shape[index] = traversal->shape[lane];
        stream->primitive[index] = traversal->primitive[lane];
        stream->distance[index] = traversal->rays.far[lane];
    }
}

/* Adds the near rays of the next packet to those that wait. */
LANE_INLINE void admit_packet(RayFeed *feed, const Traversal *traversal)
{
    int first = feed->next;
    feed->next += LANES;
    Hits hits = stream_hits(feed->stream, first);
    FedRays fed = {stream_rays(feed->stream, first), hits.shape, hits.primitive, lane_index() + first};
    fed.rays.far = hits.distance;
    Mask is_near = first_lanes(feed->stream->count - first) &
                   can_be_traced(fed.rays.origin, fed.rays.direction) &
                   crosses_bounds(&fed.rays, hits.distance, &traversal->bvhs[0]->bounds);
    if (traversal->takes_any_hit) {
        is_near &= less_int(hits.shape, splat_int(0));
    }
    if (!any(is_near)) {
        return;
    }
    Packer packer = packer_for(is_near);
#pragma GCC unroll 12
    for (int i = 0; i < FED_WORDS; i++) {
        store(&feed->columns[i][feed->waiting], pack(packer, load((const float *)&fed + i * LANES)));
    }
    feed->waiting += count_lanes(is_near);
}

/* For each lane, how many of the lanes below it have their bit set. */
LANE_INLINE Int count_below(Int bit_of_lane, unsigned bits)
{
    Int counts = (bit_of_lane - 1) & (int32_t)bits;
    counts -= counts >> 1 & 0x5555;
    counts = (counts & 0x3333) + (counts >> 2 & 0x3333);
    counts = (counts + (counts >> 4)) & 0x0f0f;
    return (counts + (counts >> 8)) & 0x1f;
}

Mask ray_feed_exchange(RayFeed *feed, Traversal *traversal, unsigned walking)
{
    static const int32_t BITS[MOST_LANES] = {0x1,   0x2,   0x4,   0x8,   0x10,   0x20,   0x40,   0x80,
                                             0x100, 0x200, 0x400, 0x800, 0x1000, 0x2000, 0x4000, 0x8000};
    take_back_hits(feed, traversal, feed->in_use & ~walking);
    while (feed->waiting <= LANES && feed->next < feed->stream->count) {
        admit_packet(feed, traversal);
    }
    Int rank = count_below(load_int(BITS), ~walking);
    Mask fresh = has_bits(load_int(BITS), (int32_t)~walking) & less_int(rank, splat_int(feed->waiting));
    feed->waiting -= count_lanes(fresh);
    feed->in_use = walking | mask_bits(fresh);
    FedRays *lanes = &feed->lanes;
#pragma GCC unroll 12
    for (int i = 0; i < FED_WORDS; i++) {
        float *word = (float *)lanes + i * LANES;
        store(word, choose(fresh, permute(load(&feed->columns[i][feed->waiting]), rank), load(word)));
    }
    const Rays *rays = &lanes->rays;
    traversal->rays = (TestRays){rays->origin,
                                 rays->direction,
                                 rates_of(rays->direction),
                                 rays->near,
                                 choose(fresh, rays->far, traversal->rays.far),
                                 rays->time};
    traversal->shape = choose_int(fresh, lanes->shape, traversal->shape);
    traversal->primitive = choose_int(fresh, lanes->primitive, traversal->primitive);
    return fresh;
}
