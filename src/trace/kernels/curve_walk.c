/* Walks hierarchies over curves, with each ray of a packet on its own. The rays take one step each in turn,
 * so that the loads of one arrive while the others work: first those that are at an inner node, then those
 * that are at a leaf. */
#include "trace/kernels/curve_walk.h"

#include "trace/curve_nodes.h"
#include "trace/kernels/curve_tests.h"
#include "trace/kernels/node_step.h"
#include "trace/kernels/ray_feed.h"

enum {
    LEAF_FLOATS = CURVE_ROWS * LANES,
    FLOATS_IN_A_LINE = 16, /* of the cache */
    AT_LEAF_SHIFT = 16 /* in a set of rays, from the bit of one at an inner node to that of one at a leaf */
};

/* One ray's walk. */
typedef struct {
    const Bvh *bvh;
    const float *starts[2]; /* of the boxes and of the pieces, at the step before the ray's time */
    const uint32_t *children;
    const float *next; /* the rows of the node on top of the stack */
    Vec3 origin;
    Vec3 direction;
    float rates[3];
    float entry_origins[3];
    float exit_origins[3];
    float near;
    float far;
    float box_share;
    float piece_share;
    int entry_rows[3]; /* in floats from the node's start */
    int exit_rows[3];
    int depth;
    int32_t nodes[STACK_SIZE];
    float entries[STACK_SIZE];
} CurveWalk;

typedef struct {
    Traversal *traversal;
    size_t strides[2]; /* the floats of an inner node and of a leaf, over all steps */
    uint32_t walking;  /* the set of rays that go on */
    CurveWalk of[LANES];
} CurveWalks;

LANE_INLINE unsigned lanes_in(uint32_t rays)
{
    return (rays | rays >> AT_LEAF_SHIFT) & ((1u << LANES) - 1);
}

LANE_INLINE Float row_at(const float *row, int step_floats, bool is_moving, float share)
{
    return is_moving ? lerp(load(row), load(row + step_floats), splat(share)) : load(row);
}

/* Starts to load the ray's next node. Returns its bit of a set of rays, or 0 if it is done. */
LANE_INLINE uint32_t look_ahead(const CurveWalks *walks, CurveWalk *walk, int lane, bool is_moving)
{
    uint32_t goes_on = walk->depth > 0;
    uint32_t number = (uint32_t)walk->nodes[walk->depth - (int)goes_on] & -goes_on;
    uint32_t is_leaf = number / BVH_LEAF;
    const float *next = walk->next = walk->starts[is_leaf] + (number & ~BVH_LEAF) * walks->strides[is_leaf];
#pragma GCC unroll 8
    for (int i = 0; i < LEAF_FLOATS; i += FLOATS_IN_A_LINE) {
        __builtin_prefetch(next + i);
        if (is_moving) {
            __builtin_prefetch(next + LEAF_FLOATS + i);
        }
    }
    __builtin_prefetch(walk->children + (size_t)(number & (is_leaf - 1)) * LANES);
    return goes_on << (is_leaf * AT_LEAF_SHIFT + (uint32_t)lane);
}

/* The nearest goes on top, unless any hit will do. */
LANE_INLINE void push_children(CurveWalk *walk, Int children, Float entry, Mask is_met, bool is_ordered)
{
    int count = count_lanes(is_met);
    if (!is_ordered) {
        store_int(&walk->nodes[walk->depth], (Int)pack(packer_for(is_met), (Float)children));
        walk->depth += count;
        return;
    }
    unsigned nearest = mask_bits(is_met & less_or_equal(entry, least_of(entry, is_met)));
    Int first = splat_int(__builtin_ctz(nearest | 1u << LANE_BITS));
    Packer others = packer_for(is_met & mask_not(equal_int(lane_index(), first)));
    store_int(&walk->nodes[walk->depth], (Int)pack(others, (Float)children));
    store(&walk->entries[walk->depth], pack(others, entry));
    int last = walk->depth + count - (count > 0);
    walk->nodes[last] = ((Int)permute((Float)children, first))[0];
    walk->entries[last] = permute(entry, first)[0];
    walk->depth += count;
}

LANE_INLINE void visit_node(CurveWalk *walk, bool is_moving, bool is_ordered)
{
    size_t node = (uint32_t)walk->nodes[--walk->depth];
    Float entry = splat(walk->near);
    Float exit = splat(walk->far);
#pragma GCC unroll 3
    for (int axis = 0; axis < 3; axis++) {
        Float entry_side =
            row_at(walk->next + walk->entry_rows[axis], NODE_FLOATS, is_moving, walk->box_share);
        Float exit_side = row_at(walk->next + walk->exit_rows[axis], NODE_FLOATS, is_moving, walk->box_share);
        entry = maximum(entry, (entry_side - walk->entry_origins[axis]) * walk->rates[axis]);
        exit = minimum(exit, (exit_side - walk->exit_origins[axis]) * walk->rates[axis]);
    }
    push_children(walk, load_int((const int32_t *)walk->children + node * LANES), entry,
                  less_or_equal(entry, exit), is_ordered);
}

LANE_INLINE CurvePiece load_pieces(const CurveWalk *walk, bool is_moving)
{
    Float rows[CURVE_ROWS];
#pragma GCC unroll 8
    for (ptrdiff_t row = 0; row < CURVE_ROWS; row++) {
        rows[row] = row_at(walk->next + row * LANES, LEAF_FLOATS, is_moving, walk->piece_share);
    }
    return (CurvePiece){{rows[CURVE_ROW_START], rows[CURVE_ROW_START + 1], rows[CURVE_ROW_START + 2]},
                        {rows[CURVE_ROW_AXIS], rows[CURVE_ROW_AXIS + 1], rows[CURVE_ROW_AXIS + 2]},
                        {rows[CURVE_ROW_RADII], rows[CURVE_ROW_RADII + 1]}};
}

/* Drops from the stack what lies beyond a new hit. */
static void cull_beyond(CurveWalk *walk, float distance)
{
    int kept = 0;
    for (int first = 0; first < walk->depth; first += LANES) {
        Float entries = load(&walk->entries[first]);
        Int nodes = load_int(&walk->nodes[first]);
        Mask is_kept = first_lanes(walk->depth - first) & less_or_equal(entries, splat(distance));
        store(&walk->entries[kept], pack(packer_for(is_kept), entries));
        store_int(&walk->nodes[kept], (Int)pack(packer_for(is_kept), (Float)nodes));
        kept += count_lanes(is_kept);
    }
    walk->depth = kept;
}

static void keep_hit(Traversal *traversal, CurveWalk *walk, int lane, PrimitiveReference piece,
                     float distance)
{
    const TraceShape *shape = &walk->bvh->shapes[piece.shape];
    CandidateHits found = {{equal_int(lane_index(), splat_int(lane)), splat(distance)},
                           splat_int(shape->id),
                           splat_int((int32_t)piece.index)};
    Mask is_first = comes_first(&found, traversal->rays.far, traversal->shape, traversal->primitive);
    if (!(shape->seen_by & traversal->kinds) || distance > walk->far || !any(is_first)) {
        return;
    }
    walk->far = distance;
    traversal->rays.far = choose(is_first, found.hit.distance, traversal->rays.far);
    traversal->shape = choose_int(is_first, found.shape, traversal->shape);
    traversal->primitive = choose_int(is_first, found.primitive, traversal->primitive);
    if (traversal->takes_any_hit) {
        walk->depth = 0;
    } else {
        cull_beyond(walk, distance);
    }
}

/* Where any hit will do and the ray sees all the shapes, it need not look up which piece it met. */
static __attribute__((noinline)) void test_near_pieces(Traversal *traversal, CurveWalk *walk, int lane,
                                                       Mask is_near, bool is_moving)
{
    const Bvh *bvh = walk->bvh;
    size_t leaf = (uint32_t)walk->nodes[walk->depth] - BVH_LEAF;
    const PrimitiveReference *references = &bvh->curves->references[leaf * LANES];
    bool needs_piece = !traversal->takes_any_hit || !(bvh->curves->seen_by_each & traversal->kinds);
    if (needs_piece) {
        __builtin_prefetch(&references[first_lane(is_near)]);
    }
    const TestRays ray = {splat3(walk->origin),
                          splat3(walk->direction),
                          splat3(vec3(walk->rates[0], walk->rates[1], walk->rates[2])),
                          splat(walk->near),
                          splat(walk->far),
                          splat(0)};
    const CurvePiece pieces = load_pieces(walk, is_moving);
    PrimitiveHit hit = hit_piece(&ray, &pieces, first_lanes(bvh->shapes[0].is_tube ? LANES : 0), is_near);
    for (unsigned bits = mask_bits(hit.is_hit); bits; bits &= bits - 1) {
        int at = __builtin_ctz(bits);
        keep_hit(traversal, walk, lane, needs_piece ? references[at] : (PrimitiveReference){0},
                 hit.distance[at]);
    }
}

LANE_INLINE void visit_leaf(Traversal *traversal, CurveWalk *walk, int lane, bool is_moving)
{
    walk->depth--;
    const CurvePiece pieces = load_pieces(walk, is_moving);
    Mask is_near = passes_near_piece(splat3(walk->origin), splat3(walk->direction), &pieces);
    if (any(is_near)) {
        test_near_pieces(traversal, walk, lane, is_near, is_moving);
    }
}

LANE_INLINE void walk_all(CurveWalks *walks, bool is_moving, bool is_ordered, int few)
{
    uint32_t walking = walks->walking;
    while (__builtin_popcount(walking) > few) {
        uint32_t at_node = walking & ((1u << AT_LEAF_SHIFT) - 1);
        uint32_t at_leaf = walking >> AT_LEAF_SHIFT;
        for (walking = 0; at_node; at_node &= at_node - 1) {
            int lane = __builtin_ctz(at_node);
            visit_node(&walks->of[lane], is_moving, is_ordered);
            walking |= look_ahead(walks, &walks->of[lane], lane, is_moving);
        }
        for (; at_leaf; at_leaf &= at_leaf - 1) {
            int lane = __builtin_ctz(at_leaf);
            visit_leaf(walks->traversal, &walks->of[lane], lane, is_moving);
            walking |= look_ahead(walks, &walks->of[lane], lane, is_moving);
        }
    }
    walks->walking = walking;
}

static void aim_walk(CurveWalk *walk, const TestRays *rays, int lane, float margin)
{
    walk->origin = vec3(rays->origin.x[lane], rays->origin.y[lane], rays->origin.z[lane]);
    walk->direction = vec3(rays->direction.x[lane], rays->direction.y[lane], rays->direction.z[lane]);
    walk->near = rays->near[lane];
    walk->far = rays->far[lane];
    const float origins[3] = {walk->origin.x, walk->origin.y, walk->origin.z};
    const float rates[3] = {rays->rate.x[lane], rays->rate.y[lane], rays->rate.z[lane]};
#pragma GCC unroll 3
    for (int axis = 0; axis < 3; axis++) {
        int near_side = 3 * (rates[axis] < 0);
        walk->rates[axis] = rates[axis];
        walk->entry_origins[axis] = origins[axis] + copysignf(margin, rates[axis]);
        walk->exit_origins[axis] = origins[axis] - copysignf(margin, rates[axis]);
        walk->entry_rows[axis] = (axis + near_side) * LANES;
        walk->exit_rows[axis] = (axis + 3 - near_side) * LANES;
    }
}

/* Starts the rays of `active`. The others keep their places. */
static void begin_walks(CurveWalks *walks, Mask active)
{
    int box_steps = walks->traversal->bvhs[0]->box_step_count;
    int motion_steps = walks->traversal->bvhs[0]->shapes[0].motion_step_count;
    const TestRays *rays = &walks->traversal->rays;
    Float margin = BOX_MARGIN * largest(absolute3(rays->origin));
    Float box_share = {0};
    Float piece_share = {0};
    Int box_step = box_steps > 1 ? motion_step_before(rays->time, box_steps, &box_share) : splat_int(0);
    Int step = motion_steps > 1 ? motion_step_before(rays->time, motion_steps, &piece_share) : splat_int(0);
    walks->strides[0] = (size_t)box_steps * NODE_FLOATS;
    walks->strides[1] = (size_t)motion_steps * LEAF_FLOATS;
    for (unsigned bits = mask_bits(active); bits; bits &= bits - 1) {
        int lane = __builtin_ctz(bits);
        CurveWalk *walk = &walks->of[lane];
        const Bvh *bvh = walk->bvh = walks->traversal->bvhs[lane];
        walk->starts[0] = bvh->boxes + (size_t)box_step[lane] * NODE_FLOATS;
        walk->starts[1] = bvh->curves->pieces + (size_t)step[lane] * LEAF_FLOATS;
        walk->children = bvh->curves->children;
        walk->box_share = box_share[lane];
        walk->piece_share = piece_share[lane];
        aim_walk(walk, rays, lane, margin[lane]);
        walk->depth = 1;
        walk->nodes[0] = (int32_t)bvh->curves->numbers[0];
        walks->walking |= look_ahead(walks, walk, lane, false);
    }
}

/* Goes on until no more than `few` rays walk. */
static void walk_until(CurveWalks *walks, int few)
{
    const Traversal *traversal = walks->traversal;
    if (traversal->bvhs[0]->box_step_count > 1) {
        walk_all(walks, true, !traversal->takes_any_hit, few);
    } else if (traversal->takes_any_hit) {
        walk_all(walks, false, false, few);
    } else {
        walk_all(walks, false, true, few);
    }
}

void traverse_curves(Traversal *traversal, Mask active)
{
    CurveWalks walks;
    walks.traversal = traversal;
    walks.walking = 0;
    begin_walks(&walks, active);
    walk_until(&walks, 0);
}

void traverse_curves_stream(Traversal *traversal, const RayStream *stream)
{
    RayFeed feed;
    ray_feed_begin(&feed, stream);
    CurveWalks walks;
    walks.traversal = traversal;
    walks.walking = 0;
    for (Mask fresh; any(fresh = ray_feed_exchange(&feed, traversal, lanes_in(walks.walking)));) {
        begin_walks(&walks, fresh);
        walk_until(&walks, feed.waiting > 0 ? LANES / 2 : 0);
    }
}
