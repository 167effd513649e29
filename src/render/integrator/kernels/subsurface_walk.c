/* The stage that walks paths under surfaces (Chiang, Kutz and Burley 2016). All take a step together, and
 * those that go on are packed for the next. */
#include "math/lanes_natural.h"
#include "render/integrator/kernels/subsurface.h"
#include "render/sampling/kernels/warp.h"

enum {
    ANISOTROPIC_STEPS = 10,
    MOST_WALK_STEPS = 256,
    MOST_STRANGERS = 8 /* surfaces of other objects that one step passes */
};

/* The nearest hit on each ray's own object. Few others share its bit of RAY_INTERIORS. */
static Hits trace_own_objects(const Geometry *geometry, Rays rays, Int object, Mask active)
{
    Hits own = {splat_int(NONE), splat_int(0), rays.far};
    while (any(active)) {
        int32_t index = object[first_lane(active)];
        Mask seeks = active & equal_int(object, splat_int(index));
        active &= mask_not(seeks);
        for (int i = 0; i < MOST_STRANGERS && any(seeks); i++) {
            Hits hits = trace_closest(&geometry->tracer, &rays, seeks,
                                      geometry->objects.items[index].seen_by & RAY_INTERIORS, false);
            Mask is_own = seeks & equal_int(hits.shape, object);
            own = (Hits){choose_int(is_own, object, own.shape),
                         choose_int(is_own, hits.primitive, own.primitive),
                         choose(is_own, hits.distance, own.distance)};
            seeks &= mask_not(is_own) & less_int(splat_int(NONE), hits.shape);
            rays.near = choose(seeks, hits.distance * (1 + 0x1p-18f), rays.near);
        }
    }
    return own;
}

/* Henyey and Greenstein's phase function, in a form that also holds for no anisotropy. */
LANE_INLINE Float3 scattered_direction(Float3 direction, Float g, Float2 numbers)
{
    Float even = 1 - 2 * numbers.x;
    Float plain = (even + g) / (1 + g * even);
    Float cosine = clamp(plain + g * (1 - square(plain)) / 2, -1, 1);
    Float sine = square_root(1 - square(cosine));
    Float2 around = on_circle(numbers.y);
    Axes axes = axes_around(direction);
    return normalize(from_axes(&axes, (Float3){around.x * sine, around.y * sine, cosine}));
}

/* Once a walk has lost its first direction, longer steps with no preferred direction spread it alike. */
static void forget_anisotropy(SubsurfaceWalk *walk)
{
    Float3 kept = add_scaled(grey(splat(1)), walk->albedo, -walk->anisotropy);
    Float3 scattered = scale(walk->albedo, 1 - walk->anisotropy);
    walk->albedo = (Float3){scattered.x / kept.x, scattered.y / kept.y, scattered.z / kept.z};
    walk->extinction = mul(walk->extinction, kept);
    walk->anisotropy = splat(0);
}

LANE_INLINE Float lead_extinction(const SubsurfaceWalk *walk)
{
    return choose(equal_int(walk->lead, splat_int(0)), walk->extinction.x,
                  choose(equal_int(walk->lead, splat_int(1)), walk->extinction.y, walk->extinction.z));
}

/* Multiplies the throughput of the paths that the walks stand for. */
static void end_walks(Batch *batch, const SubsurfaceWalk *walk, Float3 weight, Mask ends)
{
    BatchColumn *throughput = &batch->entries[COLUMN_OF(PathState, throughput)];
    for (unsigned lanes = mask_bits(ends); lanes; lanes &= lanes - 1) {
        int lane = __builtin_ctz(lanes);
        throughput[0][walk->entry[lane]] *= weight.x[lane];
        throughput[1][walk->entry[lane]] *= weight.y[lane];
        throughput[2][walk->entry[lane]] *= weight.z[lane];
    }
}

static void leave(Batch *batch, const SubsurfaceWalk *walk, Int primitive, Mask leaves)
{
    Float3 origin = add_scaled(walk->position, walk->direction, 1 / lead_extinction(walk));
    Float3 back = negate(walk->direction);
    const Float ray[] = {origin.x, origin.y, origin.z, back.x, back.y, back.z, splat(0)};
    _Static_assert(COLUMN_OF(PathState, near) - COLUMN_OF(PathState, origin) == COUNT_OF(ray) - 1,
                   "a ray's words lie together");
    results_set(&batch->entries[COLUMN_OF(PathState, origin)], COUNT_OF(ray), ray, walk->entry, leaves);
    for (unsigned lanes = mask_bits(leaves); lanes; lanes &= lanes - 1) {
        int lane = __builtin_ctz(lanes);
        int32_t met = primitive[lane];
        memcpy(&batch->entries[COLUMN_OF(PathState, primitive)][walk->entry[lane]], &met, sizeof met);
    }
    end_walks(batch, walk, mul(walk->worth, walk->odds), leaves);
}

/* A walk that is still inside comes out where it entered, with the share of it that diffusion would bring
 * back from its depth. So a white material loses nothing. */
static void give_up(Batch *batch, const SubsurfaceWalk *walk, Mask active)
{
    Float depth = at_least(dot(walk->position, walk->inward) - walk->entry_depth, 0);
    Float3 lost = scale(sub(grey(splat(1)), walk->albedo), splat(3));
    Float3 rates =
        mul(walk->extinction, (Float3){square_root(at_least(lost.x, 0)), square_root(at_least(lost.y, 0)),
                                       square_root(at_least(lost.z, 0))});
    end_walks(batch, walk, mul(mul(walk->worth, walk->odds), power_of_e3(scale(rates, -depth))), active);
}

/* Returns the walks that go on. */
static Mask take_step(const Wavefront *wavefront, SubsurfaceWalk *walk, uint64_t key, Mask active)
{
    const float SURE_WEIGHT = 0.5f;
    Batch *batch = wavefront->batch;
    Float2 numbers = sample_2d(walk->sobol_index, key, DIMENSION_ROULETTE);
    Float lead = lead_extinction(walk);
    const Rays rays = {walk->position, walk->direction, splat(0), -log_base_e(1 - numbers.x) / lead,
                       walk->time};
    Hits hits = trace_own_objects(wavefront->frame->geometry, rays, walk->object, active);
    Mask leaves = less_int(splat_int(NONE), hits.shape);
    walk->position = add_scaled(walk->position, walk->direction, hits.distance);

    Float3 densities = power_of_e3(scale(walk->extinction, -hits.distance));
    Float3 odds =
        mul(walk->odds, choose3(leaves, densities, mul(densities, scale(walk->extinction, 1 / lead))));
    walk->odds = scale(odds, 1 / at_least(sum(odds), TINY));
    if (any(leaves)) {
        leave(batch, walk, hits.primitive, leaves);
    }
    active &= mask_not(leaves);
    walk->worth = mul(walk->worth, walk->albedo);
    Float chance = at_most(dot(walk->importance, mul(walk->worth, walk->odds)) * (1 / SURE_WEIGHT), 1);
    Mask survives = less(numbers.y, chance);
    end_walks(batch, walk, zero3(), active & mask_not(survives));
    walk->worth = scale(walk->worth, 1 / chance);
    walk->direction = scattered_direction(walk->direction, walk->anisotropy,
                                          sample_2d(walk->sobol_index, key, DIMENSION_SCATTER));
    return active & survives;
}

static void drop_dark_paths(Batch *batch)
{
    int kept = 0;
    for (int first = 0; first < batch->entry_count; first += LANES) {
        PathState path;
        queue_read(&path, batch->entries, PATH_WORDS + HISTORY_WORDS, first);
        queue_append(batch->entries, PATH_WORDS + HISTORY_WORDS, &kept, &path,
                     first_lanes(batch->entry_count - first) & positive(sum(absolute3(path.throughput))));
    }
    batch->entry_count = kept;
}

void wavefront_walk_subsurface(const Wavefront *wavefront)
{
    Batch *batch = wavefront->batch;
    for (int step = 1, count = batch->entry_count; count > 0; step++) {
        int kept = 0;
        for (int first = 0; first < count; first += LANES) {
            SubsurfaceWalk walk;
            queue_read(&walk, batch->walks, WALK_WORDS, first);
            Mask active = first_lanes(count - first);
            walk.entry = step == 1 ? lane_index() + first : walk.entry;
            if (step == ANISOTROPIC_STEPS) {
                forget_anisotropy(&walk);
            }
            if (step > MOST_WALK_STEPS) {
                give_up(batch, &walk, active);
                continue;
            }
            active = take_step(wavefront, &walk, subsurface_key(wavefront, step), active);
            queue_append(batch->walks, WALK_WORDS, &kept, &walk, active);
        }
        batch->rays.bounce += (uint64_t)count;
        count = kept;
    }
    drop_dark_paths(batch);
}
