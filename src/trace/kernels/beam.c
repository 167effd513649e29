/* Walks a hierarchy once for a packet of rays that run close together, such as the samples of one pixel. */
#include "trace/kernels/node_step.h"

/* After this many nodes and primitives, the rays are quicker one by one. */
enum {
    BEAM_BUDGET = 6 * LANES
};

/* Bounds on all the rays along one axis. */
typedef struct {
    Float entry_origin;
    Float entry_rate;
    Float exit_origin;
    Float exit_rate;
    int entry_row; /* in floats from the node's start */
    int exit_row;
} BeamAxis;

typedef struct {
    BeamAxis axes[3];
    Float near;
    Float far;
    RayShear shear;
    Mask active;
} Beam;

/* False if the rays run both ways. */
LANE_INLINE bool bound_axis(BeamAxis *bound, int axis, Float origin, Float rate, Float margin, Mask active)
{
    Mask backwards = active & negative(rate);
    bool is_backwards = any(backwards);
    Float sign = splat(is_backwards ? -1.0f : 1.0f);
    origin = times_sign(origin, sign);
    bound->entry_origin = times_sign(greatest_of(origin + margin, active), sign);
    bound->exit_origin = times_sign(least_of(origin - margin, active), sign);
    bound->entry_rate = times_sign(least_of(absolute(rate), active), sign);
    bound->exit_rate = times_sign(greatest_of(absolute(rate), active), sign);
    bound->entry_row = (axis + (is_backwards ? 3 : 0)) * LANES;
    bound->exit_row = (axis + (is_backwards ? 0 : 3)) * LANES;
    return !is_backwards || mask_bits(backwards) == mask_bits(active);
}

LANE_INLINE Mask beam_meets(const Beam *beam, const float *node, Float *entry)
{
    Float exit = beam->far;
    *entry = beam->near;
#pragma GCC unroll 3
    for (int i = 0; i < 3; i++) {
        const BeamAxis *axis = &beam->axes[i];
        *entry = maximum(*entry, (load(node + axis->entry_row) - axis->entry_origin) * axis->entry_rate);
        exit = minimum(exit, (load(node + axis->exit_row) - axis->exit_origin) * axis->exit_rate);
    }
    return less_or_equal(*entry, exit);
}

static CandidateHits test_unpacked(const Traversal *traversal, const Bvh *bvh, int32_t place, Mask active)
{
    CandidateLanes candidates;
    candidates.rays = traversal->rays;
    candidates.bvh = bvh;
    candidates.place = splat_int(place);
    candidates.active = active;
    candidates.is_shared = true;
    return candidates_test(traversal, &candidates);
}

LANE_INLINE void test_primitive(Traversal *traversal, Beam *beam, const Bvh *bvh, int32_t place)
{
    CandidateHits found;
    if (bvh->triangles) {
        Rows rows;
        rows.is_shared = true;
        rows.of[0] = (const float *)&bvh->triangles[place];
        found = packed_triangles_test(&traversal->rays, &beam->shear, &rows, traversal->kinds, beam->active);
    } else {
        found = test_unpacked(traversal, bvh, place, beam->active);
    }
    if (!any(found.hit.is_hit)) {
        return;
    }
    Mask is_first = comes_first(&found, traversal->rays.far, traversal->shape, traversal->primitive);
    traversal->rays.far = choose(is_first, found.hit.distance, traversal->rays.far);
    traversal->shape = choose_int(is_first, found.shape, traversal->shape);
    traversal->primitive = choose_int(is_first, found.primitive, traversal->primitive);
    if (traversal->takes_any_hit) {
        beam->active &= mask_not(is_first);
    }
    beam->far = greatest_of(traversal->rays.far, beam->active);
}

Mask traverse_as_beam(Traversal *traversal, Mask active)
{
    const TestRays *rays = &traversal->rays;
    const Bvh *bvh = traversal->bvhs[0];
    Float margin = BOX_MARGIN * largest(absolute3(rays->origin));
    Beam beam;
    if (!bound_axis(&beam.axes[0], 0, rays->origin.x, rays->rate.x, margin, active) ||
        !bound_axis(&beam.axes[1], 1, rays->origin.y, rays->rate.y, margin, active) ||
        !bound_axis(&beam.axes[2], 2, rays->origin.z, rays->rate.z, margin, active)) {
        return active;
    }
    beam.near = least_of(rays->near, active);
    beam.far = greatest_of(rays->far, active);
    beam.shear = shear_of(rays);
    beam.active = active;

    int32_t nodes[STACK_SIZE];
    float keys[STACK_SIZE];
    nodes[0] = 0;
    keys[0] = 0;
    int budget = BEAM_BUDGET;
    for (int depth = 1; depth-- > 0 && any(beam.active);) {
        if (any(is_beyond(splat_word(&keys[depth]), beam.far))) {
            continue;
        }
        uint32_t link = bvh->topology.links[nodes[depth]];
        Float entry;
        Mask is_met = beam_meets(&beam, bvh->boxes + (size_t)nodes[depth] * NODE_FLOATS, &entry);
        budget -= link & BVH_LEAF ? 1 + count_lanes(is_met) : 1;
        if (budget < 0) {
            return beam.active;
        }
        if (!(link & BVH_LEAF)) {
            depth += list_children(&nodes[depth], &keys[depth], link, entry, is_met, 0, true);
            continue;
        }
        for (unsigned bits = mask_bits(is_met); bits; bits &= bits - 1) {
            test_primitive(traversal, &beam, bvh, (int32_t)(link - BVH_LEAF) + __builtin_ctz(bits));
        }
    }
    return no_lanes();
}
