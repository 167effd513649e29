/* Walks hierarchies with each ray of a packet on its own. The rays take one step each in turn, and a step has
 * no branch, so the processor overlaps them and their loads. The primitives that they come near wait in one
 * queue, and are tested a vector at a time. */
#include "trace/kernels/curve_walk.h"
#include "trace/kernels/node_step.h"
#include "trace/kernels/ray_feed.h"

enum {
    QUEUE_SIZE = (LANES + 3) * LANES,
    FEW = LANES / 4 /* when only so many rays of a stream still walk, the other lanes get new ones */
};

typedef struct {
    /* For each axis, and in it each ray. */
    Float entry_origins[3];
    Float exit_origins[3];
    Float rates[3];
    Int entry_rows[3]; /* in floats from the node's start */
    Int exit_rows[3];

    Int box_step;
    Float box_share;
    const float *boxes[LANES];
    const uint32_t *links[LANES];
    int depths[LANES];
    unsigned walking; /* a bit for each ray whose stack is not empty */

    int queued;
    int32_t places[QUEUE_SIZE];
    float queued_keys[QUEUE_SIZE]; /* tagged with the ray's lane */

    int32_t nodes[LANES][STACK_SIZE];
    float keys[LANES][STACK_SIZE];
} RayWalks;

LANE_INLINE void begin_axis(RayWalks *walks, int axis, Float origin, Float rate, Float margin)
{
    walks->entry_origins[axis] = origin + times_sign(margin, rate);
    walks->exit_origins[axis] = origin - times_sign(margin, rate);
    walks->rates[axis] = rate;
    Int low = splat_int(axis * LANES);
    Int high = splat_int((axis + 3) * LANES);
    walks->entry_rows[axis] = choose_int(negative(rate), high, low);
    walks->exit_rows[axis] = choose_int(negative(rate), low, high);
}

/* Starts the rays of `active`. The others keep their places. */
LANE_INLINE void begin_walks(RayWalks *walks, const Traversal *traversal, Mask active)
{
    const TestRays *rays = &traversal->rays;
    Float margin = BOX_MARGIN * largest(absolute3(rays->origin));
    begin_axis(walks, 0, rays->origin.x, rays->rate.x, margin);
    begin_axis(walks, 1, rays->origin.y, rays->rate.y, margin);
    begin_axis(walks, 2, rays->origin.z, rays->rate.z, margin);
    if (traversal->bvhs[0]->box_step_count > 1) {
        walks->box_step =
            motion_step_before(rays->time, traversal->bvhs[0]->box_step_count, &walks->box_share);
    }
    walks->walking |= mask_bits(active);
    for (unsigned bits = mask_bits(active); bits; bits &= bits - 1) {
        int lane = __builtin_ctz(bits);
        walks->boxes[lane] = traversal->bvhs[lane]->boxes;
        walks->links[lane] = traversal->bvhs[lane]->topology.links;
        walks->depths[lane] = 1;
        walks->nodes[lane][0] = 0;
    }
}

LANE_INLINE Float side_at(const float *row, bool is_moving, Float share)
{
    return is_moving ? lerp(load(row), load(row + NODE_FLOATS), share) : load(row);
}

/* `box_steps` is 1 where nothing moves. */
LANE_INLINE const float *rows_of_node(const RayWalks *walks, int lane, size_t node, int box_steps,
                                      bool is_moving)
{
    size_t place = is_moving ? node * (size_t)box_steps + (uint32_t)walks->box_step[lane] : node;
    return walks->boxes[lane] + place * NODE_FLOATS;
}

/* Starts to load the ray's next node, which then arrives while the other rays take their steps. */
LANE_INLINE void prefetch_next(const RayWalks *walks, int lane, int depth, int box_steps, bool is_moving)
{
    const int FLOATS_IN_A_CACHE_LINE = 16;
    size_t node = (uint32_t)walks->nodes[lane][depth - (depth > 0)] & -(size_t)(depth > 0);
    const float *rows = rows_of_node(walks, lane, node, box_steps, is_moving);
    __builtin_prefetch(&walks->links[lane][node]);
#pragma GCC unroll 6
    for (int i = 0; i < NODE_FLOATS; i += FLOATS_IN_A_CACHE_LINE) {
        __builtin_prefetch(rows + i);
    }
}

/* Returns whether the ray has more to visit. */
LANE_INLINE bool take_step(RayWalks *walks, const TestRays *rays, int lane, int *queued, int box_steps,
                           bool is_moving, bool is_ordered)
{
    int depth = walks->depths[lane] - 1;
    size_t node = (uint32_t)walks->nodes[lane][depth];
    uint32_t link = walks->links[lane][node];
    const float *rows = rows_of_node(walks, lane, node, box_steps, is_moving);
    Float share = splat(is_moving ? walks->box_share[lane] : 0);
    Float entry = splat(rays->near[lane]);
    Float exit = splat(rays->far[lane]);
#pragma GCC unroll 3
    for (int axis = 0; axis < 3; axis++) {
        float rate = walks->rates[axis][lane];
        Float entry_side = side_at(rows + (uint32_t)walks->entry_rows[axis][lane], is_moving, share);
        Float exit_side = side_at(rows + (uint32_t)walks->exit_rows[axis][lane], is_moving, share);
        entry = maximum(entry, (entry_side - walks->entry_origins[axis][lane]) * rate);
        exit = minimum(exit, (exit_side - walks->exit_origins[axis][lane]) * rate);
    }
    /* A leaf's children go to the queue and the others to the stack. A branch here would often be missed. */
    ptrdiff_t to_queue = -(ptrdiff_t)(link / BVH_LEAF);
    char *indices = (char *)&walks->nodes[lane][depth];
    char *keys = (char *)&walks->keys[lane][depth];
    indices += ((char *)&walks->places[*queued] - indices) & to_queue;
    keys += ((char *)&walks->queued_keys[*queued] - keys) & to_queue;
    int count = list_children((int32_t *)indices, (float *)keys, link, entry, less_or_equal(entry, exit),
                              lane, is_ordered);
    *queued += count & (int)to_queue;
    depth += count & ~(int)to_queue;
    walks->depths[lane] = depth;
    prefetch_next(walks, lane, depth, box_steps, is_moving);
    return depth > 0;
}

/* Steps until a vector of primitives waits, or no more than `few` rays walk. */
LANE_INLINE void take_steps(RayWalks *walks, const TestRays *rays, int box_steps, bool is_moving,
                            bool is_ordered, int few)
{
    unsigned walking = walks->walking;
    int queued = walks->queued;
    do {
        unsigned bits = walking;
        for (walking = 0; bits; bits &= bits - 1) {
            int lane = __builtin_ctz(bits);
            walking |= (unsigned)take_step(walks, rays, lane, &queued, box_steps, is_moving, is_ordered)
                       << lane;
        }
    } while (__builtin_popcount(walking) > few && queued < LANES);
    walks->walking = walking;
    walks->queued = queued;
}

/* Drops from a ray's stack what lies beyond its new hit. */
LANE_INLINE void cull_stack(RayWalks *walks, int lane, float distance)
{
    int kept = 0;
    for (int first = 0; first < walks->depths[lane]; first += LANES) {
        Float keys = load(&walks->keys[lane][first]);
        Float nodes = (Float)load_int(&walks->nodes[lane][first]);
        Mask is_kept = first_lanes(walks->depths[lane] - first) & mask_not(is_beyond(keys, splat(distance)));
        Packer packer = packer_for(is_kept);
        store(&walks->keys[lane][kept], pack(packer, keys));
        store_int(&walks->nodes[lane][kept], (Int)pack(packer, nodes));
        kept += count_lanes(is_kept);
    }
    walks->depths[lane] = kept;
    walks->walking &= ~((unsigned)(kept == 0) << lane);
}

LANE_INLINE void keep_hits(Traversal *traversal, RayWalks *walks, const CandidateHits *found, Int lanes)
{
    for (unsigned bits = mask_bits(found->hit.is_hit); bits; bits &= bits - 1) {
        int at = __builtin_ctz(bits);
        int lane = lanes[at];
        CandidateHits one = {{equal_int(lane_index(), splat_int(lane)), splat(found->hit.distance[at])},
                             splat_int(found->shape[at]),
                             splat_int(found->primitive[at])};
        one.hit.is_hit &= less_or_equal(one.hit.distance, traversal->rays.far);
        Mask is_first = comes_first(&one, traversal->rays.far, traversal->shape, traversal->primitive);
        traversal->rays.far = choose(is_first, one.hit.distance, traversal->rays.far);
        traversal->shape = choose_int(is_first, one.shape, traversal->shape);
        traversal->primitive = choose_int(is_first, one.primitive, traversal->primitive);
        if (traversal->takes_any_hit) {
            walks->walking &= ~mask_bits(is_first);
        } else {
            cull_stack(walks, lane, found->hit.distance[at]);
        }
    }
}

/* Tests the last of the queued primitives, a vector of them at the most. */
LANE_INLINE void test_queued(Traversal *traversal, RayWalks *walks)
{
    int count = walks->queued < LANES ? walks->queued : LANES;
    walks->queued -= count;
    CandidateLanes candidates;
    candidates.active = first_lanes(count);
    Int listed = choose_int(candidates.active, lane_index(), splat_int(0));
    Int lanes = (Int)permute(load(&walks->queued_keys[walks->queued]), listed) & LANE_BITS;
    candidates.place = (Int)permute((Float)load_int(&walks->places[walks->queued]), listed);
    const TestRays *rays = &traversal->rays;
    candidates.rays = (TestRays){permute3(rays->origin, lanes), permute3(rays->direction, lanes),
                                 permute3(rays->rate, lanes),   permute(rays->near, lanes),
                                 permute(rays->far, lanes),     permute(rays->time, lanes)};
    CandidateHits found;
    if (traversal->bvhs[0]->triangles) {
        Rows rows;
        rows.is_shared = false;
        for (int i = 0; i < LANES; i++) {
            rows.of[i] = (const float *)&traversal->bvhs[lanes[i]]->triangles[candidates.place[i]];
        }
        RayShear shear = shear_of(&candidates.rays);
        found = packed_triangles_test(&candidates.rays, &shear, &rows, traversal->kinds, candidates.active);
    } else {
        candidates.bvh = traversal->bvhs[0];
        candidates.is_shared = false;
        found = candidates_test(traversal, &candidates);
    }
    keep_hits(traversal, walks, &found, lanes);
}

/* Goes on until no more than `few` rays walk. The others then have their hits. */
static void walk(Traversal *traversal, RayWalks *walks, int few)
{
    int box_steps = traversal->bvhs[0]->box_step_count;
    for (bool goes_on = true; goes_on;) {
        if (box_steps > 1) {
            take_steps(walks, &traversal->rays, box_steps, true, true, few);
        } else if (traversal->takes_any_hit) {
            take_steps(walks, &traversal->rays, 1, false, false, few);
        } else {
            take_steps(walks, &traversal->rays, 1, false, true, few);
        }
        while (walks->queued >= (__builtin_popcount(walks->walking) > few ? LANES : 1)) {
            test_queued(traversal, walks);
        }
        goes_on = __builtin_popcount(walks->walking) > few;
    }
}

void traverse(Traversal *traversal, Mask active)
{
    if (traversal->bvhs[0]->curves) {
        traverse_curves(traversal, active);
        return;
    }
    if (traversal->is_coherent && traversal->bvhs[0]->box_step_count == 1) {
        active = traverse_as_beam(traversal, active);
    }
    if (any(active)) {
        RayWalks walks;
        walks.walking = 0;
        walks.queued = 0;
        begin_walks(&walks, traversal, active);
        walk(traversal, &walks, 0);
    }
}

void traverse_stream(Traversal *traversal, const RayStream *stream)
{
    if (traversal->bvhs[0]->curves) {
        traverse_curves_stream(traversal, stream);
        return;
    }
    RayFeed feed;
    ray_feed_begin(&feed, stream);
    RayWalks walks;
    walks.walking = 0;
    walks.queued = 0;
    for (Mask fresh; any(fresh = ray_feed_exchange(&feed, traversal, walks.walking));) {
        begin_walks(&walks, traversal, fresh);
        walk(traversal, &walks, feed.waiting > 0 ? FEW : 0);
    }
}
