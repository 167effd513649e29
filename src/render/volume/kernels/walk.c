/* The walk goes from event to event: a border of an even volume, or a tentative collision in one that varies.
 * Between events the even ones are integrated exactly. Collisions are weighted (Kutz et al. 2017), so a
 * majorant that is too low adds noise and no bias. */
#include "render/volume/kernels/walk.h"

#include "render/volume/kernels/lamp_focus.h"
#include "render/volume/kernels/tracking.h"
#include "render/volume/kernels/volume_light.h"

typedef struct {
    VolumeWalk *walk;
    const Wavefront *wavefront;
    const PathState *path;
    const PathTints *tints;
    MediumQuery query;
    Uint stream;
    Float2 numbers;    /* for a place between two events, and for a lobe */
    Float least_split; /* a walk that has less left stops where it scatters, in place of going on with the
                          rest */
    bool has_lamps;
    bool has_even;
    LampFocus focus;
    int count;
    VolumeTracker *trackers; /* of the volumes that some ray meets */
} VolumeWalker;

static void offer(ScatterPick *pick, Float3 weight, Float importance, Float distance, const Medium *medium,
                  Mask mask)
{
    mask &= greater(importance, splat(1e-30f));
    Float number = pick->number;
    Mask is_picked = mask & pick_second(&number, pick->total, importance);
    pick->number = choose(mask, number, pick->number);
    pick->total += keep(mask, importance);
    pick->distance = choose(is_picked, distance, pick->distance);
    pick->anisotropy = choose(is_picked, medium->anisotropy, pick->anisotropy);
    pick->volume = choose_int(is_picked, medium->volume, pick->volume);
    pick->weight = choose3(is_picked, scale(weight, 1 / importance), pick->weight);
}

static void offer_to_lamps(VolumeWalker *walker, Float3 weight, Float distance, const Medium *medium,
                           Mask mask)
{
    Float importance = walk_worth(walker->walk, weight) * lamp_focus_light(&walker->focus, distance);
    offer(&walker->walk->near_lamps, weight, importance, distance, medium, mask);
}

/* A stretch of even medium. */
typedef struct {
    Medium medium;
    Float start;
    Float length;
    Float3 left;
    Float3 strength; /* of each colour's scattering, as the path weighs it, over that of the whole stretch */
} EvenStretch;

/* The integral of the transmittance over a length. */
LANE_INLINE Float reach(Float extinction, Float length, Float left)
{
    Float depth = extinction * length;
    return choose(less(depth, splat(0.01f)), length * (1 - depth * (0.5f - depth / 6)),
                  (1 - left) / at_least(extinction, TINY));
}

/* The way into the stretch, in proportion to the light that scatters there. */
static Float sample_by_transmittance(const EvenStretch *stretch, Float3 shares, Float number)
{
    const Float3 *extinctions = &stretch->medium.extinction;
    Mask is_blue = pick_second(&number, shares.x + shares.y, shares.z);
    Float within = number;
    Mask is_green = pick_second(&within, shares.x, shares.y);
    number = choose(is_blue, number, within);
    Float extinction = choose(is_blue, extinctions->z, choose(is_green, extinctions->y, extinctions->x));
    Float left = choose(is_blue, stretch->left.z, choose(is_green, stretch->left.y, stretch->left.x));
    Float depth = extinction * stretch->length;
    Float way = log_base_2(1 - number * (1 - left)) / (-LOG_2_OF_E * at_least(extinction, TINY));
    way = choose(less(depth, splat(0.01f)), stretch->length * number * (1 - depth * (1 - number) / 2), way);
    return minimum(at_least(way, 0), stretch->length);
}

/* Two points, one by the transmittance and one by the lamps, weighed by the balance heuristic. */
static void offer_stretch_to_lamps(VolumeWalker *walker, const EvenStretch *stretch, Float3 lobe, Float way,
                                   Mask active)
{
    const float LONGEST = 1e8f;
    const Medium *medium = &stretch->medium;
    Float densities[2];
    Float distances[2] = {splat(0), stretch->start + way};
    distances[0] =
        lamp_focus_sample(&walker->focus, stretch->start, stretch->start + at_most(stretch->length, LONGEST),
                          smallest(medium->extinction), walker->numbers.x, distances[1], densities);
    for (int i = 0; i < 2; i++) {
        Float3 left = left_after3(scale(medium->extinction, i == 0 ? distances[0] - stretch->start : way));
        Float density = at_least(dot(stretch->strength, left) + densities[i], TINY);
        offer_to_lamps(walker, scale(mul(lobe, left), 1 / density), distances[i], medium,
                       i == 0 ? active & positive(densities[0]) : active);
    }
}

static void cross_stretch(VolumeWalker *walker, EvenStretch *stretch, Mask active)
{
    VolumeWalk *walk = walker->walk;
    const Medium *medium = &stretch->medium;
    const Float3 *extinction = &medium->extinction;
    Float3 left = stretch->left = left_after3(scale(*extinction, stretch->length));
    Float3 reaches = {reach(extinction->x, stretch->length, left.x),
                      reach(extinction->y, stretch->length, left.y),
                      reach(extinction->z, stretch->length, left.z)};
    Float3 tint = tint_at(walker->tints, stretch->start + smallest(reaches) / 2);
    walk->emission =
        add(walk->emission, keep3(active, mul(mul(walk->passed, medium->emission), mul(reaches, tint))));
    Float3 strength = mul(mul(walk->hue, absolute3(walk->passed)), medium->scattering);
    Float importance = dot(strength, reaches);
    Mask scatters = active & positive(importance);
    if (any(scatters)) {
        stretch->strength = scale(strength, 1 / at_least(importance, TINY));
        Float way = sample_by_transmittance(stretch, mul(strength, reaches), walker->numbers.x);
        Float3 there = left_after3(scale(*extinction, way));
        Float3 lobe = mul(walk->passed, medium_lobe(medium));
        offer(&walk->scatter, scale(mul(lobe, there), 1 / at_least(dot(stretch->strength, there), TINY)),
              importance, stretch->start + way, medium, scatters);
        if (walker->has_lamps) {
            offer_stretch_to_lamps(walker, stretch, lobe, way, scatters);
        }
    }
    walk->passed = choose3(active, mul(walk->passed, left), walk->passed);
}

static void cross_even_volumes(VolumeWalker *walker, Float start, Float end, Mask active)
{
    EvenStretch stretch = {.medium = {.number = walker->numbers.y}};
    Mask is_in_any = no_lanes();
    active &= less(start, end);
    for (VolumeTracker *tracker = walker->trackers; tracker < walker->trackers + walker->count; tracker++) {
        Mask is_inside = active & less_or_equal(tracker->span.entry, start);
        if (tracker->volume->is_even && any(is_inside)) {
            medium_add(&stretch.medium, tracker->volume, &walker->query, start, is_inside);
            is_in_any |= is_inside;
        }
    }
    if (any(is_in_any)) {
        stretch.start = keep(is_in_any, start);
        stretch.length = keep(is_in_any, end - start);
        cross_stretch(walker, &stretch, is_in_any);
    }
}

static void take_emission(VolumeWalker *walker, const VolumeTracker *tracker, Float3 emission, Mask active)
{
    if (walker->wavefront->bounce > 0 && tracker->volume->majorants.emission_shares) {
        Float density = volume_light_density(walker->query.frame, tracker->volume, walker->query.rays,
                                             tracker->next, active);
        emission = scale(emission, technique_weight(walker->path->density, density));
    }
    walker->walk->emission =
        add(walker->walk->emission, keep3(active, mul(emission, tint_at(walker->tints, tracker->next))));
}

static float rate_gain(const VolumeWalker *walker, const VolumeTracker *tracker)
{
    return walker->wavefront->bounce == 0 ? tracker->volume->majorants.seen_gain : 1;
}

static void advance(const VolumeWalker *walker, VolumeTracker *tracker, Float number, Mask active)
{
    tracker_advance(tracker, tracker->volume->majorants.paths, &walker->query,
                    free_depth(number) / rate_gain(walker, tracker), active);
}

static void collide(VolumeWalker *walker, VolumeTracker *tracker, Mask active)
{
    const float SURE_WORTH = 1.0f / 32;
    VolumeWalk *walk = walker->walk;
    Medium medium = {.number = walker->numbers.y};
    medium_add(&medium, tracker->volume, &walker->query, tracker->next, active);
    Float3 share =
        scale(walk->passed, 1 / at_least(cell_rate(tracker->cell) * rate_gain(walker, tracker), 1e-20f));
    if (tracker->volume->material->may_emit) {
        take_emission(walker, tracker, mul(share, medium.emission), active);
    }
    Float3 passed = sub(walk->passed, mul(share, medium.extinction));
    Float scattered = walk_worth(walk, mul(share, medium.scattering));
    Float total = scattered + walk_worth(walk, passed);
    Mask decides = less(walk_worth(walk, walk->passed), walker->least_split);
    Float number = draw_number(&walker->stream, active);
    Mask stops = decides & pick_second(&number, total - scattered, scattered);
    Mask scatters = active & (stops | mask_not(decides)) & positive(scattered);
    if (any(scatters)) {
        Float3 weight = scale(mul(share, medium_lobe(&medium)), choose(decides, total / scattered, splat(1)));
        offer(&walk->scatter, weight, choose(decides, total, scattered), tracker->next, &medium, scatters);
        if (walker->has_lamps) {
            offer_to_lamps(walker, weight, tracker->next, &medium, scatters);
        }
    }
    passed = scale(passed, choose(decides, total / at_least(total - scattered, TINY), splat(1)));
    Float chance = at_most(walk_worth(walk, passed) * (1 / SURE_WORTH), 1);
    Mask goes_on = active & mask_not(stops) & less(number, chance);
    walk->passed = choose3(active, keep3(goes_on, scale(passed, 1 / chance)), walk->passed);
    advance(walker, tracker, draw_number(&walker->stream, active), goes_on);
}

static void pass_border(const VolumeWalker *walker, VolumeTracker *tracker, Mask active)
{
    Mask leaves = active & less_or_equal(tracker->span.exit, tracker->next);
    boundary_next_span(&tracker->span, &tracker->volume->boundary, walker->query.frame->geometry,
                       walker->query.rays, leaves);
    tracker->next = choose(leaves, tracker->span.entry, choose(active, tracker->span.exit, tracker->next));
}

static void take_event(VolumeWalker *walker, VolumeTracker *tracker, Mask active)
{
    if (tracker->volume->is_even) {
        pass_border(walker, tracker, active);
    } else {
        collide(walker, tracker, active);
    }
}

static void follow_events(VolumeWalker *walker, Mask active)
{
    VolumeWalk *walk = walker->walk;
    VolumeTracker *const end = walker->trackers + walker->count;
    Float distance = walker->query.rays->near;
    for (int step = 0; step < TRACKING_MOST_STEPS && any(active); step++) {
        Float next = splat(INFINITY);
        for (const VolumeTracker *tracker = walker->trackers; tracker < end; tracker++) {
            next = minimum(next, tracker->next);
        }
        active &= less(next, splat(INFINITY));
        if (walker->has_even && step > 0) {
            cross_even_volumes(walker, distance, next, active);
        }
        distance = next;
        for (VolumeTracker *tracker = walker->trackers; tracker < end; tracker++) {
            Mask is_due = active & less_or_equal(tracker->next, next);
            if (any(is_due)) {
                take_event(walker, tracker, is_due);
            }
        }
        active &= positive(walk_worth(walk, walk->passed));
    }
    walk->passed = keep3(mask_not(active), walk->passed);
}

static Mask find_volumes(VolumeWalker *walker, Mask active)
{
    const Wavefront *wavefront = walker->wavefront;
    const Volumes *volumes = wavefront->frame->volumes;
    Mask meets_any = no_lanes();
    walker->count = 0;
    walker->has_even = false;
    for (int32_t i = 0; i < volumes->count; i++) {
        const RenderVolume *volume = &volumes->items[i];
        VolumeTracker *tracker = &walker->trackers[walker->count];
        bool is_seen = volume->seen_by & (wavefront->bounce == 0 ? RAY_CAMERA : RAY_BOUNCE);
        Mask meets = tracker_begin(tracker, volume, &walker->query, is_seen ? active : no_lanes());
        if (!any(meets)) {
            continue;
        }
        if (!volume->is_even) {
            Float2 numbers = sample_2d(walker->path->sobol_index,
                                       random_key(wavefront->key, (uint64_t)i << 32), DIMENSION_VOLUME_PLACE);
            advance(walker, tracker, numbers.x, meets);
        }
        walker->has_even |= volume->is_even;
        walker->count++;
        meets_any |= meets;
    }
    return meets_any;
}

bool volumes_walk(VolumeWalk *walk, const Wavefront *wavefront, const PathState *path, const Rays *rays,
                  const PathTints *tints, Mask active)
{
    const float LEAST_SEEN_SPLIT = 0.1f;
    const RenderFrame *frame = wavefront->frame;
    VolumeTracker trackers[VOLUMES_MOST];
    VolumeWalker walker;
    walker.trackers = trackers;
    walker.walk = walk;
    walker.wavefront = wavefront;
    walker.path = path;
    walker.tints = tints;
    walker.query = (MediumQuery){
        frame, rays, &path->history, wavefront->bounce, false, NULL, less(path->density, splat(SINGULAR))};
    Mask meets = find_volumes(&walker, active);
    if (!any(meets)) {
        return false;
    }
    Float3 hue = absolute3(path->throughput);
    Float2 numbers = sample_2d(path->sobol_index, wavefront->key, DIMENSION_VOLUME_PICK);
    *walk = (VolumeWalk){.meets = meets,
                         .hue = scale(hue, 1 / at_least(sum(hue), TINY)),
                         .passed = grey(splat(1)),
                         .scatter = {.number = numbers.x, .volume = splat_int(NONE)},
                         .near_lamps = {.number = numbers.x}};
    walker.numbers =
        (Float2){numbers.y, sample_2d(path->sobol_index, wavefront->key, DIMENSION_VOLUME_PLACE).y};
    walker.stream = stream_of_rays(rays) ^ (Uint)path->sobol_index ^ (uint32_t)wavefront->key;
    walker.least_split = splat(wavefront->bounce == 0 ? LEAST_SEEN_SPLIT : INFINITY);
    walker.has_lamps = frame->lights.tree.count > 0 && !wavefront_is_last(wavefront);
    if (walker.has_lamps) {
        lamp_focus_begin(&walker.focus, &frame->lights.tree, rays);
    }
    follow_events(&walker, meets);
    return true;
}
