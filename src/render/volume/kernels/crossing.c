/* What paths do with the results of their walks: light samples, and a new direction by the phase function. */
#include "render/volume/kernels/crossing.h"

#include "render/film/compositing.h"
#include "render/integrator/kernels/denoising_features.h"
#include "render/light/kernels/distant_light.h"
#include "render/light/kernels/local_light.h"
#include "render/volume/kernels/tracking.h"
#include "render/volume/kernels/volume_light.h"
#include "render/volume/kernels/walk.h"

/* A packet of paths at points where they scatter. */
typedef struct {
    const Wavefront *wavefront;
    const PathState *path;
    LightReceiver receiver;
    Float3 throughput;
    Float anisotropy;
    Mask active;
} VolumeInteraction;

/* Henyey and Greenstein's phase function, which is also the density of its samples. */
LANE_INLINE Float phase(Float cosine, Float g)
{
    Float spread = square(1 - g) + 2 * g * (1 - cosine);
    spread = at_least(spread, 1e-6f);
    return (1 - square(g)) / (4 * PI_F * spread * square_root(spread));
}

/* The inverse of its distribution, in a form that needs no division by g. */
LANE_INLINE Float sample_phase(Float number, Float g)
{
    Float u = 2 * number - 1;
    Float above = u + g * (0.5f * (3 + square(u)) + g * (u + g * 0.5f * (square(u) - 1)));
    return clamp(above / square(1 + g * u), -1, 1);
}

/* Glass that tints has taken its share of the light on the way to the point. */
static Float3 absorbed_by_glass(const RenderFrame *frame, const PathState *path, Float distance, Mask active)
{
    Int medium = path->state / PATH_MEDIUM;
    Mask is_within = active & less_int(splat_int(0), medium);
    Rows materials = rows_of(frame->material_table.materials, sizeof(PackedMaterial),
                             choose_int(is_within, medium - 1, splat_int(0)));
    Float3 halvings = load4(&materials, offsetof(PackedMaterial, absorption)).xyz;
    return choose3(is_within, left_after3(scale(halvings, distance / LOG_2_OF_E)), grey(splat(1)));
}

static VolumeInteraction interaction_at(const Wavefront *wavefront, const PathState *path,
                                        const PathTints *tints, const ScatterPick *pick, Float gain,
                                        Mask active)
{
    Float3 throughput =
        mul(mul(path->throughput, scale(scatter_weight(pick), gain)), tint_at(tints, pick->distance));
    if (wavefront->frame->material_table.features & MATERIAL_ABSORBS) {
        throughput = mul(throughput, absorbed_by_glass(wavefront->frame, path, pick->distance, active));
    }
    return (VolumeInteraction){
        .wavefront = wavefront,
        .path = path,
        .receiver = {.position = add_scaled(path->origin, path->direction, pick->distance),
                     .time = path->time,
                     .bounce = wavefront->bounce},
        .throughput = throughput,
        .anisotropy = pick->anisotropy,
        .active = active & positive(pick->total)};
}

/* The rays that leave a volume count as diffuse ones, so a light that hides from those is only sampled. */
static void queue_light(const VolumeInteraction *at, const LightSample *sample, ShadowQueue queue)
{
    const Wavefront *wavefront = at->wavefront;
    const PathState *path = at->path;
    Float density = phase(dot(path->direction, sample->direction), at->anisotropy);
    Mask is_alone = (sample->is_lamp & mask_not(lamps_need_bounces(&wavefront->frame->lights, density))) |
                    has_bits(sample->flags, LIGHT_SAMPLED_ALONE | LIGHT_NO_DIFFUSE);
    Float weight = technique_weight(sample->density, keep(mask_not(is_alone), density));
    Float3 light = mul(at->throughput, scale(sample->light, density * weight));
    Mask is_lit =
        at->active & positive(sum(absolute3(light))) & mask_not(has_bits(sample->flags, LIGHT_NO_VOLUME));
    if (!denoising_record_light_sample(wavefront, path, light, is_lit)) {
        return;
    }
    ShadowRay shadow = {
        .origin = at->receiver.position,
        .direction = sample->direction,
        .far = queue == SHADOWS_DISTANT ? splat(FAR_AWAY) : length(sub(sample->end, at->receiver.position)),
        .time = path->time,
        .light = light,
        .sample =
            choose_int(has_bits(path->state, PATH_GUIDING), path->sample + SHADOW_DIRECT, path->sample)};
    shadow.sample |= history_transparent_depth(&path->history) << SHADOW_DEPTH_SHIFT;
    shadow.far = keep(mask_not(has_bits(sample->flags, LIGHT_NO_SHADOWS)), shadow.far);
    queue_append(wavefront->batch->shadows[queue], SHADOW_WORDS, &wavefront->batch->shadow_counts[queue],
                 &shadow, is_lit);
}

/* A surface at the ray's end has the bounce's own numbers. */
static Wavefront with_own_numbers(const Wavefront *wavefront)
{
    Wavefront own = *wavefront;
    own.key = random_key(wavefront->key, UINT32_MAX - 1);
    return own;
}

static void sample_lights(const VolumeInteraction *at, const VolumeInteraction *near_lamps)
{
    const Wavefront own = with_own_numbers(at->wavefront);
    const RenderFrame *frame = own.frame;
    const Int sobol_index = at->path->sobol_index;
    if (has_distant_samples(frame) && any(at->active)) {
        LightSample sample = distant_light_sample(frame, &at->receiver,
                                                  sample_2d(sobol_index, own.key, DIMENSION_DISTANT_LIGHT));
        queue_light(at, &sample, SHADOWS_DISTANT);
    }
    if (frame->lights.tree.count > 0 && any(near_lamps->active)) {
        LightSample sample = local_light_sample(
            frame, &near_lamps->receiver, sample_2d(sobol_index, own.key, DIMENSION_LOCAL_LIGHT),
            sample_2d(sobol_index, own.key, DIMENSION_LIGHT_POINT), near_lamps->active);
        queue_light(near_lamps, &sample, SHADOWS_LOCAL);
    }
    if (has_volume_lights(frame) && any(at->active)) {
        LightSample sample = volume_light_sample(&own, at->path, &at->receiver, at->active);
        queue_light(at, &sample, SHADOWS_VOLUME_LIGHT);
    }
}

static void count_bounce(const Wavefront *wavefront, PathState *path, Float density, Mask active)
{
    const RenderSettings *settings = wavefront->frame->settings;
    PathHistory *history = &path->history;
    Float one = splat(1);
    results_add(&wavefront->batch->volume_depth, 1, &one, path->sample, active);
    Float depth = gather(wavefront->batch->volume_depth, choose_int(active, path->sample, splat_int(0)));
    history->flags = (history->flags & -(1 << HISTORY_TRANSPARENT_SHIFT)) |
                     choose_int(greater(depth, splat((float)settings->volume_bounces)),
                                splat_int(SCATTER_DIFFUSE | HISTORY_ENDS), splat_int(SCATTER_DIFFUSE));
    history->least_density = minimum(density, history->least_density);
}

static void scatter(const VolumeInteraction *at, Float distance, Float coverage, Float roulette_number)
{
    const Wavefront *wavefront = at->wavefront;
    const RenderFrame *frame = wavefront->frame;
    Batch *batch = wavefront->batch;
    PathState path = *at->path;
    Float2 numbers = sample_2d(path.sobol_index, with_own_numbers(wavefront).key, DIMENSION_SCATTER);
    Float cosine = sample_phase(numbers.x, at->anisotropy);
    Float sine = square_root(1 - square(cosine));
    Float2 turn = on_circle(numbers.y);
    Axes axes = axes_around(path.direction);
    BsdfSample next = {.direction =
                           normalize(from_axes(&axes, (Float3){sine * turn.x, sine * turn.y, cosine})),
                       .weight = grey(splat(1)),
                       .density = phase(cosine, at->anisotropy),
                       .is_diffuse = at->active};
    path.throughput = at->throughput;
    Mask active = denoising_record_scatter(wavefront, &path, &at->receiver, &next, at->active, at->active);
    if (denoising_is_on(frame)) {
        results_set(&batch->reflectance[3], 1, &coverage, path.sample,
                    at->active & has_bits(at->path->state, PATH_GUIDING));
    }
    Float chance =
        at_most(largest(absolute3(path.throughput)) / denoising_sure_throughput(wavefront, 1.0f / 4), 1);
    active &= less(roulette_number, chance);
    if (!any(active) || (wavefront->bounce == frame->settings->bounces && !bounces_find_light(frame))) {
        return;
    }
    path.throughput = scale(path.throughput, 1 / chance);
    path.origin = at->receiver.position;
    path.direction = next.direction;
    path.near = splat(0);
    path.normal = zero3();
    path.density = next.density;
    path.travelled += distance;
    if (frame->tracks_history) {
        int first = batch->scattered_count;
        count_bounce(wavefront, &path, next.density, active);
        queue_append(batch->scattered + PATH_WORDS, HISTORY_WORDS, &first, &path.history, active);
    }
    queue_append(batch->scattered, PATH_WORDS, &batch->scattered_count, &path, active);
}

/* Whether each path goes on to its hit or ends its ray in a volume, and the factors that make up for that. */
typedef struct {
    Mask passes;
    Mask stops;
    Float pass_gain;
    Float stop_gain;
    Float light_gain; /* of what the volumes add along the ray */
    Float coverage;   /* of the paths that stop */
} PathFate;

static Mask meets_catcher(const Wavefront *wavefront, Int objects, Mask is_hit)
{
    const Geometry *geometry = wavefront->frame->geometry;
    if (wavefront->bounce > 0 || !(geometry->flags & OBJECT_CATCHER)) {
        return no_lanes();
    }
    Rows rows =
        rows_of(geometry->objects.items, sizeof(RenderObject), choose_int(is_hit, objects, splat_int(0)));
    return is_hit & has_bits((Int)load4(&rows, offsetof(RenderObject, flags)).xyz.x, OBJECT_CATCHER);
}

/* A ray that escapes has the sky's light already, so its path always scatters. A sample that meets a shadow
 * catcher measures only that, so before a catcher the volumes' light is left to the samples that stop. */
static PathFate choose_fate(const Wavefront *wavefront, const VolumeWalk *walk, Int objects, Mask may_scatter,
                            Float number)
{
    const float MOST_BEFORE_GLOW = 0.75f;
    Mask is_hit = walk->meets & less_int(splat_int(NONE), objects);
    Float passed = walk_worth(walk, walk->passed);
    Float chance = keep(is_hit, passed / at_least(passed + keep(may_scatter, walk->scatter.total), TINY));
    Mask is_caught = meets_catcher(wavefront, objects, is_hit);
    Float most = choose(positive(sum(walk->emission)), splat(MOST_BEFORE_GLOW), splat(1));
    chance = choose(is_caught, minimum(minimum(passed, chance), most), chance);
    PathFate fate = {.passes = is_hit & less(number, chance),
                     .pass_gain = 1 / at_least(chance, TINY),
                     .stop_gain = 1 / at_least(1 - chance, TINY)};
    fate.stops = walk->meets & mask_not(fate.passes);
    fate.light_gain = choose(is_caught, keep(fate.stops, fate.stop_gain), splat(1));
    fate.coverage = choose(is_hit & mask_not(is_caught), splat(1),
                           choose(is_caught, fate.stop_gain, splat(1)) * (1 - sum(walk->passed) / 3));
    return fate;
}

/* Where a path ends its ray in a volume, what scatters there stands for a surface. */
static void record_stops(const Wavefront *wavefront, const PathState *path, const VolumeWalk *walk,
                         const PathFate *fate, Mask is_hit)
{
    const RenderFrame *frame = wavefront->frame;
    if (wavefront->bounce == 0 && frame->settings->transparent) {
        results_set(&wavefront->batch->coverage, 1, &fate->coverage, path->sample, fate->stops);
    }
    if (denoising_wants_features(frame)) {
        Float3 albedo = add_scaled(keep3(mask_not(is_hit), walk->passed), scatter_weight(&walk->scatter),
                                   fate->stop_gain);
        denoising_record_surface(wavefront, path, albedo, zero3(), fate->stops);
    }
    Mask is_matted = fate->stops & less_int(splat_int(NONE), walk->scatter.volume);
    for (unsigned lanes = wavefront->bounce == 0 && frame->passes & PASS_MATTES ? mask_bits(is_matted) : 0;
         lanes; lanes &= lanes - 1) {
        int lane = __builtin_ctz(lanes);
        const RenderVolume *volume = &frame->volumes->items[walk->scatter.volume[lane]];
        bool is_covered = mask_bits(is_hit) >> lane & 1 || walk->scatter.number[lane] < fate->coverage[lane];
        if (volume->node != NONE && is_covered) {
            compositing_note_hit(wavefront->batch->compositing, path->sample[lane], volume->node,
                                 volume->material_index);
        }
    }
}

/* After the first bounce, the samples of a volume that scatters little are left out by chance. */
LANE_INLINE Float light_sample_chance(const Wavefront *wavefront, const VolumeWalk *walk)
{
    return wavefront->bounce == 0 ? splat(1) : at_most(4 * walk->scatter.total, 1);
}

static void light_and_scatter(const Wavefront *wavefront, const PathState *path, const PathTints *tints,
                              const VolumeWalk *walk, const PathFate *fate, Mask scatters)
{
    Float2 numbers = sample_2d(path->sobol_index, with_own_numbers(wavefront).key, DIMENSION_ROULETTE);
    Float chance = light_sample_chance(wavefront, walk);
    Float gain = fate->light_gain / at_least(chance, TINY);
    Mask is_lit = scatters & less(numbers.y, chance) & positive(gain);
    if (any(is_lit)) {
        VolumeInteraction at = interaction_at(wavefront, path, tints, &walk->scatter, gain, is_lit);
        VolumeInteraction near_lamps =
            interaction_at(wavefront, path, tints, &walk->near_lamps, gain, is_lit);
        sample_lights(&at, &near_lamps);
    }
    if (any(scatters & fate->stops)) {
        VolumeInteraction at =
            interaction_at(wavefront, path, tints, &walk->scatter, fate->stop_gain, scatters & fate->stops);
        scatter(&at, walk->scatter.distance, clamp(fate->coverage, 0, 1), numbers.x);
    }
}

VolumeCrossing volumes_cross(const Wavefront *wavefront, const PathState *path, const Rays *rays,
                             const PathTints *tints, Int hit_objects, Mask active)
{
    const Float3 whole = grey(splat(1));
    VolumeWalk walk;
    if (!volumes_walk(&walk, wavefront, path, rays, tints, active)) {
        return (VolumeCrossing){whole, whole, active};
    }
    Mask may_scatter = wavefront_is_last(wavefront)
                           ? no_lanes()
                           : walk.meets & mask_not(has_bits(path->history.flags, HISTORY_ENDS));
    PathFate fate = choose_fate(wavefront, &walk, hit_objects, may_scatter,
                                sample_2d(path->sobol_index, wavefront->key, DIMENSION_VOLUME_PLACE).x);
    if (tints->count > 0) {
        Float3 left = mul(walk.passed, tint_at(tints, rays->far));
        fate.coverage = choose(less_int(splat_int(NONE), hit_objects), fate.coverage, 1 - sum(left) / 3);
    }
    record_stops(wavefront, path, &walk, &fate, less_int(splat_int(NONE), hit_objects));
    if (wavefront->frame->volumes->emits) {
        results_add_found(wavefront, path, mul(path->throughput, scale(walk.emission, fate.light_gain)),
                          walk.meets);
    }
    Mask scatters = may_scatter & positive(walk.scatter.total);
    if (any(scatters) && wavefront->frame->settings->shading == SHADING_FLAT) {
        results_add_found(wavefront, path, scale(scatter_weight(&walk.scatter), fate.light_gain), scatters);
    } else if (any(scatters)) {
        light_and_scatter(wavefront, path, tints, &walk, &fate, scatters);
    }
    return (VolumeCrossing){choose3(walk.meets, walk.passed, whole),
                            choose3(walk.meets, scale(walk.passed, fate.pass_gain), whole),
                            active & mask_not(fate.stops)};
}

void volumes_rejoin(const Wavefront *wavefront)
{
    Batch *batch = wavefront->batch;
    int words = PATH_WORDS + (wavefront->frame->tracks_history ? HISTORY_WORDS : 0);
    for (int word = 0; word < words; word++) {
        memcpy(&batch->paths[word][batch->path_count], batch->scattered[word],
               (size_t)batch->scattered_count * sizeof(float));
    }
    batch->path_count += batch->scattered_count;
    batch->scattered_count = 0;
}
