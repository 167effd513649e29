/* The stage that shades the surfaces that paths have met. */
#include "math/lanes_elementary.h"
#include "render/integrator/kernels/compositing_passes.h"
#include "render/integrator/kernels/denoising_features.h"
#include "render/integrator/kernels/path_guiding.h"
#include "render/integrator/kernels/subsurface.h"
#include "render/light/kernels/distant_light.h"
#include "render/light/kernels/local_light.h"
#include "render/volume/kernels/interface.h"
#include "render/volume/kernels/volume_light.h"

/* One packet of paths at their surfaces. */
typedef struct {
    const Wavefront *wavefront;
    Mask active;
    PathState path;
    SurfacePoint point;
    LightReceiver receiver;
    Mask bulges;
    Float3 bulge;
    SurfaceQuery query; /* set only in a frame with material graphs */
    SurfaceBsdf surface;
    GlassInterface glass; /* set only in a frame with nested glass */
} SurfaceInteraction;

/* As in Cycles, shaders lift only their shadow rays, and only those that are very near the horizon. */
LANE_INLINE Float terminator_share(const SurfacePoint *point, Float3 direction)
{
    const float CUTOFF = 0.1f;
    Float smooth = at_most(dot(direction, point->smooth), CUTOFF);
    return clamp(2 - (dot(direction, point->geometric) + smooth) * (1 / CUTOFF), 0, 1);
}

/* Where a ray starts. On a coarse smooth mesh, one that grazes the surface starts from the curved surface
 * that the normals describe, so that the facets cast no shadows of their own. */
LANE_INLINE Float3 ray_origin(const SurfaceInteraction *at, Float3 direction, bool is_shadow)
{
    const float GRAZING_COSINE = 0.25f;
    const SurfacePoint *point = &at->point;
    Mask is_through = surface_bsdf_transmits(&at->surface, direction);
    Float3 origin =
        add_scaled(point->position, point->geometric, choose(is_through, -point->margin, point->margin));
    if (any(at->bulges)) {
        Float share = clamp(1 - dot(direction, point->geometric) * (1 / GRAZING_COSINE), 0, 1);
        if (at->surface.has_closures) {
            share = choose(at->surface.is_closure, is_shadow ? terminator_share(point, direction) : splat(0),
                           share);
        }
        origin = choose3(at->bulges & mask_not(is_through), add_scaled(origin, at->bulge, share), origin);
    }
    return origin;
}

static void queue_shadow(const SurfaceInteraction *at, const LightSample *sample, ShadowQueue queue)
{
    const Wavefront *wavefront = at->wavefront;
    int32_t flags = all_light_flags(wavefront->frame);
    Int hidden = flags & LIGHT_NO_LOBES ? sample->flags & LIGHT_NO_LOBES : splat_int(0);
    BsdfEval scattering = surface_bsdf_evaluate(&at->surface, sample->direction, hidden);
    Mask is_alone =
        (sample->is_lamp & mask_not(lamps_need_bounces(&wavefront->frame->lights, scattering.density))) |
        has_bits(sample->flags, LIGHT_SAMPLED_ALONE);
    Float weight = technique_weight(sample->density, keep(mask_not(is_alone), scattering.density));
    Float3 light = mul(mul(at->path.throughput, scattering.value), scale(sample->light, weight));
    if (!denoising_record_light_sample(wavefront, &at->path, light, at->active)) {
        return;
    }
    Mask is_direct = has_bits(at->path.state, PATH_GUIDING);
    ShadowRay shadow = {.origin = ray_origin(at, sample->direction, true),
                        .direction = sample->direction,
                        .far = splat(FAR_AWAY),
                        .time = at->path.time,
                        .light = light,
                        .sample = choose_int(is_direct, at->path.sample + SHADOW_DIRECT, at->path.sample)};
    shadow.sample |= history_transparent_depth(&at->path.history) << SHADOW_DEPTH_SHIFT;
    if (queue != SHADOWS_DISTANT) {
        Float3 way = sub(sample->end, shadow.origin);
        shadow.far = length(way);
        shadow.direction = scale(way, 1 / shadow.far);
    }
    if (flags & LIGHT_NO_SHADOWS) {
        shadow.far = keep(mask_not(has_bits(sample->flags, LIGHT_NO_SHADOWS)), shadow.far);
    }
    Float brightness = sum(shadow.light);
    Mask is_lit =
        at->active &
        positive(flags & LIGHT_NEGATIVE || wavefront->frame->volumes ? absolute(brightness) : brightness);
    if (wavefront->bounce == 0 && wavefront->frame->geometry->flags & OBJECT_CATCHER) {
        results_add(&wavefront->batch->open_light, 1, &brightness, at->path.sample,
                    is_lit & has_bits(at->path.state, PATH_CAUGHT));
    }
    if (compositing_wants_lobes(wavefront)) {
        compositing_record_shadow(wavefront, &at->surface, sample->direction, hidden, queue, is_lit);
    }
    queue_append(wavefront->batch->shadows[queue], SHADOW_WORDS, &wavefront->batch->shadow_counts[queue],
                 &shadow, is_lit);
}

/* Distant and local light get a sample each, so that a sun outside cannot starve the lamps within. */
static void sample_lights(const SurfaceInteraction *at)
{
    const RenderFrame *frame = at->wavefront->frame;
    if (has_distant_samples(frame)) {
        LightSample sample = distant_light_sample(
            frame, &at->receiver, denoising_sample_2d(at->wavefront, &at->path, DIMENSION_DISTANT_LIGHT));
        queue_shadow(at, &sample, SHADOWS_DISTANT);
    }
    if (frame->lights.tree.count > 0) {
        Float2 spare = {0};
        if (needs_spare_numbers(&frame->lights.tree)) {
            spare = sample_2d(at->path.sobol_index, at->wavefront->key, DIMENSION_LIGHT_POINT);
        }
        Float2 numbers = denoising_sample_2d(at->wavefront, &at->path, DIMENSION_LOCAL_LIGHT);
        LightSample sample = local_light_sample(frame, &at->receiver, numbers, spare, at->active);
        queue_shadow(at, &sample, SHADOWS_LOCAL);
    }
    if (has_volume_lights(frame)) {
        LightSample sample = volume_light_sample(at->wavefront, &at->path, &at->receiver, at->active);
        queue_shadow(at, &sample, SHADOWS_VOLUME_LIGHT);
    }
}

/* Russian roulette: a path that carries little goes on only by chance, and then carries more. Rays are cheap
 * enough here that an earlier end costs more in noise than it saves in time. */
LANE_INLINE Float survival_chance(const Wavefront *wavefront, Float3 throughput)
{
    float sure_throughput =
        denoising_sure_throughput(wavefront, guiding_sure_throughput(wavefront, 1.0f / 8));
    return at_most(largest(throughput) * (1 / sure_throughput), 1);
}

static void scatter(SurfaceInteraction *at, int *kept)
{
    const Wavefront *wavefront = at->wavefront;
    PathState *path = &at->path;
    Float refraction_number = splat(0);
    if (any(at->surface.refracts)) {
        refraction_number = sample_2d(path->sobol_index, wavefront->key, DIMENSION_ROULETTE).y;
    }
    BsdfSample next = surface_bsdf_sample(
        &at->surface, denoising_sample_2d(at->wavefront, &at->path, DIMENSION_SCATTER), refraction_number);
    if (guiding_applies(wavefront)) {
        guiding_redirect(&wavefront->frame->guiding, &at->surface, &at->point, &next, at->active);
    }
    Float3 throughput = mul(path->throughput, next.weight);
    at->active =
        denoising_record_scatter(wavefront, path, &at->receiver, &next, at->surface.is_rough, at->active);
    if (!any(at->active) ||
        (wavefront->bounce == wavefront->frame->settings->bounces && !bounces_find_light(wavefront->frame))) {
        return;
    }
    if (compositing_wants_lobes(wavefront)) {
        compositing_record_scatter(wavefront, &at->surface, &next, path->sample, at->active);
    }
    Float3 size = wavefront->frame->volumes ? absolute3(throughput) : throughput;
    Float chance = survival_chance(wavefront, size);
    path->throughput = scale(throughput, 1 / chance);
    path->origin = ray_origin(at, next.direction, false);
    path->direction = next.direction;
    path->near = splat(0);
    path->normal = at->receiver.normal;
    path->density = choose(next.is_singular, splat(SINGULAR), next.density);
    if (wavefront->frame->tracks_history) {
        history_add_bounce(&path->history, wavefront->frame->settings, &next,
                           surface_bsdf_transmits(&at->surface, next.direction));
    }
    if (wavefront->frame->material_table.features & MATERIAL_ABSORBS) {
        Mask crosses = surface_bsdf_transmits(&at->surface, next.direction) & mask_not(at->surface.is_thin);
        Mask enters = mask_not(at->point.is_inside) & has_bits(at->surface.values.features, MATERIAL_ABSORBS);
        Int medium = choose_int(enters, (at->point.material + 1) * PATH_MEDIUM, splat_int(0));
        if (wavefront->frame->nested_glass) {
            medium = choose_int(at->glass.is_nested, (at->glass.beyond + 1) * PATH_MEDIUM, medium);
        }
        path->state = choose_int(crosses, (path->state & (PATH_MEDIUM - 1)) | medium, path->state);
    }
    Mask goes_on = at->active & positive(sum(size));
    if (any(goes_on & less(chance, splat(1)))) {
        goes_on &= less(sample_2d(path->sobol_index, wavefront->key, DIMENSION_ROULETTE).x, chance);
    }
    path_append(wavefront, kept, path, goes_on);
}

/* The law of Beer and Lambert. */
static void absorb(SurfaceInteraction *at)
{
    Int medium = at->path.state / PATH_MEDIUM;
    Mask is_within = at->active & less_int(splat_int(0), medium);
    Rows materials = rows_of(at->wavefront->frame->material_table.materials, sizeof(PackedMaterial),
                             choose_int(is_within, medium - 1, splat_int(0)));
    Float3 halvings = load4(&materials, offsetof(PackedMaterial, absorption)).xyz;
    if (at->wavefront->frame->material_table.features & MATERIAL_ABSORPTION_GRAPH) {
        halvings = graph_absorption(&at->query, medium - 1, halvings, is_within);
    }
    halvings = scale(halvings, -at->point.distance);
    Float3 left = {power_of_2(halvings.x), power_of_2(halvings.y), power_of_2(halvings.z)};
    at->path.throughput = choose3(is_within, mul(at->path.throughput, left), at->path.throughput);
}

static Float3 take_emission(const SurfaceInteraction *at)
{
    const Wavefront *wavefront = at->wavefront;
    Mask glows = at->active;
    if (!(wavefront->frame->material_table.features & MATERIAL_UNLIT)) {
        glows &= has_bits(at->point.flags, OBJECT_EMITS);
    }
    if (!any(glows)) {
        return zero3();
    }
    Float3 emission = keep3(glows, wavefront->frame->graphs.materials
                                       ? graph_emission(&at->query, glows)
                                       : emission_at_point(wavefront->frame, &at->point, NULL, glows));
    Float3 light = mul(at->path.throughput, emission);
    if (wavefront->bounce > 0) {
        LightReceiver before = receiver_of(wavefront, &at->path);
        light = scale(light, technique_weight(at->path.density, local_light_density(wavefront->frame, &before,
                                                                                    &at->point, glows)));
    }
    results_add_found(wavefront, &at->path, light, glows);
    return emission;
}

static void note_camera_hits(SurfaceInteraction *at)
{
    const RenderFrame *frame = at->wavefront->frame;
    Batch *batch = at->wavefront->batch;
    PathState *path = &at->path;
    Float one = splat(1);
    if (frame->geometry->flags & OBJECT_HOLDOUT) {
        Mask is_held_out = at->active & has_bits(at->point.flags, OBJECT_HOLDOUT);
        denoising_record_escape(at->wavefront, path, is_held_out);
        results_set_clear(at->wavefront, path, one, is_held_out);
        at->active &= mask_not(is_held_out);
    }
    if (frame->settings->transparent) {
        results_set(&batch->coverage, 1, &one, path->sample, at->active);
    }
    if (frame->passes & PASS_MATTES) {
        compositing_record_hits(at->wavefront, at->point.object, at->point.material, path->sample,
                                at->active);
    }
    Mask is_caught = at->active & has_bits(at->point.flags, OBJECT_CATCHER);
    if (any(is_caught)) {
        path->state = choose_int(is_caught, path->state | PATH_CAUGHT, path->state);
        Float3 weight = frame->volumes ? absolute3(path->throughput) : grey(one);
        Float share = sum(weight) / 3;
        results_set(&batch->caught, 1, &share, path->sample, is_caught);
        Float3 sky =
            frame->settings->transparent ? zero3() : mul(weight, distant_light_seen(frame, path->direction));
        results_set(batch->backdrop, 3, (const Float[]){sky.x, sky.y, sky.z}, path->sample, is_caught);
    }
}

static void shade_flat(const SurfaceInteraction *at)
{
    const float AMBIENT = 0.25f;
    Float lit = AMBIENT + (1 - AMBIENT) * absolute(dot(at->surface.values.normal, at->path.direction));
    results_add_found(at->wavefront, &at->path, scale(at->surface.values.base_color, lit), at->active);
}

static void find_points(SurfaceInteraction *at)
{
    const float LEAST_COSINE = 0.01f;
    const RenderFrame *frame = at->wavefront->frame;
    Rays rays = rays_of(&at->path);
    surface_point_fetch(&at->point, frame->geometry, at->path.object, at->path.primitive, rays.time,
                        at->active);
    surface_point_intersect(&at->point, &rays);
    if (frame->graphs.materials) {
        at->query = query_of(at->wavefront, &at->path, &at->point);
    }
    at->path.travelled += at->point.distance;
    at->point.blur = splat(0);
    if (frame->material_table.features & MATERIAL_TEXTURED) {
        Float slant = square_root(at_least(-dot(rays.direction, at->point.geometric), LEAST_COSINE));
        at->point.blur = (frame->blur_width + frame->blur_angle * at->path.travelled) / slant;
    }
}

static void read_material(SurfaceInteraction *at)
{
    const Wavefront *wavefront = at->wavefront;
    if (!wavefront->frame->graphs.materials) {
        surface_bsdf_read(&at->surface, wavefront->frame, &at->point, at->active);
        return;
    }
    surface_bsdf_read_graphs(&at->surface, &at->query, at->active);
    if (wavefront->bounce == 0 && at->surface.has_closures) {
        Float holdout = at->surface.lobes.holdout;
        results_set_clear(wavefront, &at->path, holdout, positive(holdout));
    }
}

static void light_surface(SurfaceInteraction *at)
{
    at->receiver =
        (LightReceiver){at->point.position, at->surface.lit_side, at->path.time, at->wavefront->bounce, NULL};
    at->bulges = at->active & has_bits(at->point.flags, OBJECT_SMOOTH);
    if (any(at->bulges)) {
        at->bulge = surface_point_bulge(&at->point);
    }
    if (any(at->active & at->surface.is_rough)) {
        sample_lights(at);
    }
}

static bool needs_scattering(const Wavefront *wavefront)
{
    const RenderFrame *frame = wavefront->frame;
    return wavefront->bounce < frame->settings->bounces || bounces_find_light(frame) ||
           denoising_is_on(frame);
}

static void shade_packet(SurfaceInteraction *at, int *kept)
{
    const Wavefront *wavefront = at->wavefront;
    const RenderFrame *frame = wavefront->frame;
    find_points(at);
    if (wavefront->bounce == 0) {
        note_camera_hits(at);
    } else if (frame->material_table.features & MATERIAL_ABSORBS) {
        absorb(at);
    }
    Float3 emission = take_emission(at);
    if (wavefront_is_last(wavefront)) {
        return;
    }
    read_material(at);
    if (frame->geometry->flags & OBJECT_CURVES) {
        surface_bsdf_read_hair(&at->surface, frame, &at->point, &at->path.history, negate(at->path.direction),
                               at->active);
    }
    if (denoising_wants_features(frame)) {
        denoising_record_surface(wavefront, &at->path, add(at->surface.values.base_color, emission),
                                 at->surface.values.normal, at->active);
    }
    at->active &= mask_not(has_bits(at->surface.values.features, MATERIAL_UNLIT));
    if (frame->settings->shading == SHADING_FLAT) {
        shade_flat(at);
        return;
    }
    at->active &= mask_not(has_bits(at->path.history.flags, HISTORY_ENDS));
    if (!any(at->active)) {
        return;
    }
    if (frame->nested_glass) {
        at->glass = glass_interface_at(&at->surface.values, frame, &at->point, at->path.time, at->active);
    }
    surface_bsdf_prepare(&at->surface, frame, &at->point, &at->path.history, negate(at->path.direction));
    if (has_subsurface(frame)) {
        SubsurfaceEntry entry;
        subsurface_find_entry(&entry, &at->surface, frame, &at->path, &at->point, at->active);
        light_surface(at);
        at->active = subsurface_enter(wavefront, &entry, &at->path, &at->point, &at->receiver, at->active);
    } else {
        light_surface(at);
    }
    if (any(at->active) && needs_scattering(wavefront)) {
        scatter(at, kept);
    }
}

void wavefront_shade_exits(const Wavefront *wavefront)
{
    Batch *batch = wavefront->batch;
    Wavefront leaving = *wavefront;
    leaving.key = subsurface_key(wavefront, -1);
    for (int first = 0; first < batch->entry_count; first += LANES) {
        SurfaceInteraction at;
        at.wavefront = &leaving;
        at.active = first_lanes(batch->entry_count - first);
        at.glass = (GlassInterface){0};
        queue_read(&at.path, batch->entries, PATH_WORDS + HISTORY_WORDS, first);
        find_points(&at);
        subsurface_make_exit(&at.surface, wavefront->frame, &at.point, &at.query, at.active);
        light_surface(&at);
        if (needs_scattering(wavefront)) {
            scatter(&at, &batch->path_count);
        }
    }
}

void wavefront_shade(const Wavefront *wavefront)
{
    Batch *batch = wavefront->batch;
    int kept = 0;
    for (int first = 0; first < batch->path_count; first += LANES) {
        SurfaceInteraction at;
        at.wavefront = wavefront;
        at.active = first_lanes(batch->path_count - first);
        path_read(wavefront, &at.path, first);
        shade_packet(&at, &kept);
    }
    batch->path_count = kept;
}
