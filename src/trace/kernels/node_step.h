/* One step of a walk: a ray, or a beam of rays, against all the children of a node at once. */
#ifndef TRACE_KERNELS_NODE_STEP_H
#define TRACE_KERNELS_NODE_STEP_H

#include "math/lanes_across.h"
#include "trace/kernels/traversal.h"

enum {
    NODE_FLOATS = BVH_BOX_ROWS * LANES,
    LANE_BITS = LANES - 1,

    /* Room for a whole vector after the last entry, and no power of two, which would crowd the cache. */
    STACK_SIZE = (BVH_MOST_DEPTH + 3) * LANES
};

/* Writes the children of `is_met` to a list, with the nearest last if `is_ordered`. Each gets a key: its
 * distance, rounded down so that `tag` fits into the lowest bits. Returns their number. */
LANE_INLINE int list_children(int32_t *indices, float *keys, uint32_t link, Float entry, Mask is_met, int tag,
                              bool is_ordered)
{
    int32_t first = (int32_t)(link & ~BVH_LEAF);
    int count = count_lanes(is_met);
    Int distance = (Int)entry & (INT32_MAX & ~LANE_BITS);
    if (!is_ordered) {
        store_int(indices, (Int)pack(packer_for(is_met), (Float)lane_index()) + first);
        store_int((int32_t *)keys, splat_int(tag));
        return count;
    }
    /* Added so that a distance of 0 is no denormal, which would be flushed. */
    const int32_t NORMAL = 1 << 23;
    Int ranks = (Int)((Uint)distance + (uint32_t)NORMAL) | lane_index();
    Int least = (Int)least_of((Float)ranks, is_met);
    Packer others = packer_for(is_met & mask_not(equal_int(ranks, least)));
    store_int(indices, (Int)pack(others, (Float)lane_index()) + first);
    store(keys, pack(others, (Float)(distance | tag)));
    int last = count - (count > 0);
    int32_t key = ((least[0] - NORMAL) & ~LANE_BITS) | tag;
    indices[last] = first + (least[0] & LANE_BITS);
    memcpy(&keys[last], &key, sizeof key);
    return count;
}

/* Whether a key lies beyond a distance. They are compared as whole numbers, which order alike. */
LANE_INLINE Mask is_beyond(Float keys, Float distance)
{
    return less_int((Int)distance | LANE_BITS, (Int)keys);
}

/* Walks a hierarchy that holds still once for all the rays. It gives up if they run too far apart, and
 * returns those that are not done. */
#define traverse_as_beam KERNEL(traverse_as_beam)
Mask traverse_as_beam(Traversal *traversal, Mask active);

/* Which hits come before the traversal's own: by distance, then by shape, then by primitive. */
LANE_INLINE Mask comes_first(const CandidateHits *found, Float far, Int shape, Int primitive)
{
    Mask wins_tie = less_int(found->shape, shape) |
                    (equal_int(found->shape, shape) & less_int(found->primitive, primitive));
    return found->hit.is_hit & (less(found->hit.distance, far) | wins_tie);
}

LANE_INLINE CandidateHits packed_triangles_test(const TestRays *rays, const RayShear *shear, const Rows *rows,
                                                unsigned kinds, Mask active)
{
    Float4 first = load4(rows, offsetof(PackedTriangle, first));
    Float4 second = load4(rows, offsetof(PackedTriangle, second));
    Float4 third = load4(rows, offsetof(PackedTriangle, third));
    const Float3 corners[3] = {first.xyz, second.xyz, third.xyz};
    active &= has_bits((Int)third.w, (int32_t)kinds);
    return (CandidateHits){hit_triangle(rays, shear, corners, active), (Int)first.w, (Int)second.w};
}

#endif
