/* The stage that shades the surfaces that paths have met. */
#include "math/lanes_elementary.h"
#include "render/kernels/bsdf.h"
#include "render/kernels/distant_light.h"
#include "render/kernels/local_light.h"
#include "render/kernels/wave.h"

/* One packet of paths at their surfaces. */
typedef struct {
    const Wave *wave;
    Mask active;
    Path path;
    Point point;
    Look look;
    Bsdf bsdf;
    Receiver receiver;
    Mask bulges;
    Float3 bulge;
} Encounter;

/* What is left after denoising is mostly the noise of pixels that hold an edge, which this lowers. */
LANE_INLINE Float2 draw_direction(const Encounter *at, Draw purpose)
{
    const Wave *wave = at->wave;
    return wave->bounce == 0 && wave->shot->passes & PASS_LAYERS
               ? draw_with_pixel(at->path.ticket, wave->key, purpose)
               : draw(at->path.ticket, wave->key, purpose);
}

/* Where a ray starts. On a coarse smooth mesh, one that grazes the surface starts from the curved surface
 * that the normals describe, so that the facets cast no shadows of their own. */
LANE_INLINE Float3 ray_origin(const Encounter *at, Float3 direction)
{
    const float GRAZING_COSINE = 0.25f;
    const Point *point = &at->point;
    Mask is_through = bsdf_transmits(&at->bsdf, direction);
    Float3 origin =
        add_scaled(point->position, point->geometric, choose(is_through, -point->margin, point->margin));
    if (any(at->bulges)) {
        Float share = clamp(1 - dot(direction, point->geometric) * (1 / GRAZING_COSINE), 0, 1);
        origin = choose3(at->bulges & mask_not(is_through), add_scaled(origin, at->bulge, share), origin);
    }
    return origin;
}

static void queue_shadow(const Encounter *at, const LightSample *sample, ShadowQueue queue)
{
    const Wave *wave = at->wave;
    Scattering scattering = bsdf_evaluate(&at->bsdf, sample->direction, no_lanes());
    Mask is_alone = sample->is_lamp & mask_not(lamps_need_bounces(&wave->shot->lights, scattering.density));
    Float weight = technique_weight(sample->density, keep(mask_not(is_alone), scattering.density));
    Float3 light = mul(mul(at->path.throughput, scattering.value), scale(sample->light, weight));
    Mask is_direct = has_bits(at->path.state, PATH_GUIDING);
    if (wave->shot->passes & PASS_LAYERS && any(at->active & is_direct)) {
        results_add3(wave->batch->open[LAYER_DIRECT], light, at->path.sample, at->active & is_direct);
    }
    if (wave->shot->is_guide) {
        return;
    }
    Shadow shadow = {.origin = ray_origin(at, sample->direction),
                     .direction = sample->direction,
                     .far = splat(FAR_AWAY),
                     .time = at->path.time,
                     .light = light,
                     .sample = choose_int(is_direct, at->path.sample + SHADOW_DIRECT, at->path.sample)};
    if (queue == SHADOWS_LOCAL) {
        Float3 way = sub(sample->end, shadow.origin);
        shadow.far = length(way);
        shadow.direction = scale(way, 1 / shadow.far);
    }
    Float brightness = sum(shadow.light);
    Mask is_lit = at->active & positive(brightness);
    if (wave->bounce == 0 && wave->shot->geometry->flags & BODY_CATCHER) {
        results_add(&wave->batch->open_light, 1, &brightness, at->path.sample,
                    is_lit & has_bits(at->path.state, PATH_CAUGHT));
    }
    queue_append(wave->batch->shadows[queue], SHADOW_WORDS, &wave->batch->shadow_counts[queue], &shadow,
                 is_lit);
}

/* Distant and local light get a sample each, so that a sun outside cannot starve the lamps within. */
static void sample_lights(const Encounter *at)
{
    const Shot *shot = at->wave->shot;
    if (has_distant_samples(shot)) {
        LightSample sample =
            distant_light_sample(shot, &at->receiver, draw_direction(at, DRAW_DISTANT_LIGHT));
        queue_shadow(at, &sample, SHADOWS_DISTANT);
    }
    if (shot->lights.tree.count > 0) {
        Float2 spare = {0};
        if (needs_spare_numbers(&shot->lights.tree)) {
            spare = draw(at->path.ticket, at->wave->key, DRAW_LIGHT_POINT);
        }
        Float2 numbers = draw_direction(at, DRAW_LOCAL_LIGHT);
        LightSample sample = local_light_sample(shot, &at->receiver, numbers, spare, at->active);
        queue_shadow(at, &sample, SHADOWS_LOCAL);
    }
}

/* Russian roulette: a path that carries little goes on only by chance, and then carries more. Rays are cheap
 * enough here that an earlier end costs more in noise than it saves in time. The denoiser needs the light on
 * a dark surface as clean as on a bright one, so for it the first two bounces are all but sure. */
LANE_INLINE Float survival_chance(const Wave *wave, Float3 throughput)
{
    float sure_throughput = wave->shot->passes & PASS_LAYERS && wave->bounce < 2 ? 1.0f / 128 : 1.0f / 8;
    return at_most(largest(throughput) * (1 / sure_throughput), 1);
}

/* What the paths that leave their first rough surface would bring back from an empty scene. */
static void note_departures(const Encounter *at, const Scatter *next, Float3 throughput, Mask departs)
{
    const Shot *shot = at->wave->shot;
    Batch *batch = at->wave->batch;
    Int sample = at->path.sample;
    Float3 reflectance =
        minimum3(keep3(positive(sum(throughput)), throughput), grey(splat(MOST_REFLECTANCE)));
    results_set(batch->reflectance, 4, (const Float[]){reflectance.x, reflectance.y, reflectance.z, splat(1)},
                sample, departs);
    if (!shot->sky.is_black || shot->lights.has_wide_sun) {
        Float density = choose(next->is_singular, splat(SINGULAR), next->density);
        Float3 light = distant_light_found(shot, &at->receiver, next->direction, density);
        results_add3(batch->open[LAYER_BOUNCED], mul(throughput, light), sample, departs);
    }
}

static void scatter(Encounter *at, int *kept)
{
    const Wave *wave = at->wave;
    Path *path = &at->path;
    Float fate = splat(0);
    if (any(at->bsdf.has_glass)) {
        fate = draw(path->ticket, wave->key, DRAW_FATE).y;
    }
    Scatter next = bsdf_sample(&at->bsdf, draw_direction(at, DRAW_SCATTER), fate);
    Float3 throughput = mul(path->throughput, next.weight);
    Mask departs = at->active & at->bsdf.is_rough & has_bits(path->state, PATH_GUIDING);
    if (wave->shot->passes & PASS_LAYERS && any(departs)) {
        note_departures(at, &next, throughput, departs);
    }
    if (wave->shot->is_guide) {
        at->active &= mask_not(departs);
    }
    if (!any(at->active) ||
        (wave->bounce == wave->shot->settings->bounces && !bounces_find_light(wave->shot))) {
        return;
    }
    Float chance = survival_chance(wave, throughput);
    path->throughput = scale(throughput, 1 / chance);
    path->origin = ray_origin(at, next.direction);
    path->direction = next.direction;
    path->near = splat(0);
    path->normal = at->receiver.normal;
    path->density = choose(next.is_singular, splat(SINGULAR), next.density);
    path->state = choose_int(at->bsdf.is_rough, path->state & ~PATH_GUIDING, path->state);
    if (wave->shot->palette.features & FINISH_ABSORBS) {
        Mask crosses = bsdf_transmits(&at->bsdf, next.direction) & mask_not(at->bsdf.is_thin);
        Mask enters = mask_not(at->point.is_inside) & has_bits(at->look.features, FINISH_ABSORBS);
        Int medium = choose_int(enters, (at->point.material + 1) * PATH_MEDIUM, splat_int(0));
        path->state = choose_int(crosses, (path->state & (PATH_MEDIUM - 1)) | medium, path->state);
    }
    Mask goes_on = at->active & positive(sum(throughput));
    if (any(goes_on & less(chance, splat(1)))) {
        goes_on &= less(draw(path->ticket, wave->key, DRAW_FATE).x, chance);
    }
    queue_append(wave->batch->paths, PATH_WORDS, kept, path, goes_on);
}

/* The law of Beer and Lambert. */
static void absorb(Encounter *at)
{
    Int medium = at->path.state / PATH_MEDIUM;
    Mask is_within = at->active & less_int(splat_int(0), medium);
    Rows finishes = rows_of(at->wave->shot->palette.finishes, sizeof(Finish),
                            choose_int(is_within, medium - 1, splat_int(0)));
    Float3 halvings = scale(load4(&finishes, offsetof(Finish, absorption)).xyz, -at->point.distance);
    Float3 left = {power_of_2(halvings.x), power_of_2(halvings.y), power_of_2(halvings.z)};
    at->path.throughput = choose3(is_within, mul(at->path.throughput, left), at->path.throughput);
}

static Float3 take_emission(const Encounter *at)
{
    const Wave *wave = at->wave;
    Mask glows = at->active;
    if (!(wave->shot->palette.features & FINISH_UNLIT)) {
        glows &= has_bits(at->point.flags, BODY_EMITS);
    }
    if (!any(glows)) {
        return zero3();
    }
    Float3 emission = keep3(glows, emission_at_point(wave->shot, &at->point, glows));
    Float3 light = mul(at->path.throughput, emission);
    if (wave->bounce > 0) {
        Receiver before = receiver_of(&at->path);
        light = scale(light, technique_weight(at->path.density,
                                              local_light_density(wave->shot, &before, &at->point, glows)));
    }
    results_add_found(wave, &at->path, light, glows);
    return emission;
}

static void note_camera_hits(Encounter *at)
{
    const Shot *shot = at->wave->shot;
    Batch *batch = at->wave->batch;
    Path *path = &at->path;
    Float one = splat(1);
    if (shot->settings->transparent) {
        results_set(&batch->coverage, 1, &one, path->sample, at->active);
    }
    Mask is_caught = at->active & has_bits(at->point.flags, BODY_CATCHER);
    if (any(is_caught)) {
        path->state = choose_int(is_caught, path->state | PATH_CAUGHT, path->state);
        results_set(&batch->caught, 1, &one, path->sample, is_caught);
        Float3 sky = shot->settings->transparent ? zero3() : sky_radiance(&shot->sky, path->direction);
        results_set(batch->backdrop, 3, (const Float[]){sky.x, sky.y, sky.z}, path->sample, is_caught);
    }
}

static void note_guides(const Encounter *at, Float3 emission)
{
    Batch *batch = at->wave->batch;
    Mask is_guiding = at->active & has_bits(at->path.state, PATH_GUIDING);
    Float3 albedo = minimum3(mul(at->path.throughput, add(at->look.base_color, emission)), grey(splat(1)));
    Float3 normal = at->look.normal;
    results_set(batch->albedo, 3, (const Float[]){albedo.x, albedo.y, albedo.z}, at->path.sample, is_guiding);
    results_set(batch->normal, 3, (const Float[]){normal.x, normal.y, normal.z}, at->path.sample, is_guiding);
}

static void shade_flat(const Encounter *at)
{
    const float AMBIENT = 0.25f;
    Float lit = AMBIENT + (1 - AMBIENT) * absolute(dot(at->look.normal, at->path.direction));
    results_add_found(at->wave, &at->path, scale(at->look.base_color, lit), at->active);
}

static void find_points(Encounter *at)
{
    const float LEAST_COSINE = 0.01f;
    const Shot *shot = at->wave->shot;
    Rays rays = rays_of(&at->path);
    point_fetch(&at->point, shot->geometry, at->path.body, at->path.primitive, rays.time, at->active);
    point_meet(&at->point, &rays);
    at->path.travelled += at->point.distance;
    at->point.blur = splat(0);
    if (shot->palette.features & FINISH_TEXTURED) {
        Float slant = square_root(at_least(-dot(rays.direction, at->point.geometric), LEAST_COSINE));
        at->point.blur = (shot->blur_width + shot->blur_angle * at->path.travelled) / slant;
    }
}

static void shade_packet(Encounter *at, int *kept)
{
    const Wave *wave = at->wave;
    const Shot *shot = wave->shot;
    find_points(at);
    if (wave->bounce == 0) {
        note_camera_hits(at);
    } else if (shot->palette.features & FINISH_ABSORBS) {
        absorb(at);
    }
    Float3 emission = take_emission(at);
    if (wave_is_last(wave)) {
        return;
    }
    look_at_point(&at->look, shot, &at->point, at->active);
    if (wants_guides(shot)) {
        note_guides(at, emission);
    }
    at->active &= mask_not(has_bits(at->look.features, FINISH_UNLIT));
    if (shot->settings->shading == SHADING_FLAT) {
        shade_flat(at);
        return;
    }
    bsdf_prepare(&at->bsdf, shot->tables, &at->look, negate(at->path.direction), at->point.smooth,
                 at->point.is_inside);
    at->receiver = (Receiver){at->point.position, keep3(mask_not(at->bsdf.has_glass), at->bsdf.facets.axes.z),
                              at->path.time};
    at->bulges = at->active & has_bits(at->point.flags, BODY_SMOOTH);
    if (any(at->bulges)) {
        at->bulge = point_bulge(&at->point);
    }
    if (any(at->active & at->bsdf.is_rough)) {
        sample_lights(at);
    }
    if (wave->bounce < shot->settings->bounces || bounces_find_light(shot) || shot->passes & PASS_LAYERS) {
        scatter(at, kept);
    }
}

void wave_shade(const Wave *wave)
{
    Batch *batch = wave->batch;
    int kept = 0;
    for (int first = 0; first < batch->path_count; first += LANES) {
        Encounter at;
        at.wave = wave;
        at.active = first_lanes(batch->path_count - first);
        queue_read(&at.path, batch->paths, PATH_WORDS, first);
        shade_packet(&at, &kept);
    }
    batch->path_count = kept;
}
