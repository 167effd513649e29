/* The stage that traces paths, and takes the light of the sky, suns and lamps that they find. */
#include "render/kernels/distant_light.h"
#include "render/kernels/local_light.h"
#include "render/kernels/visibility.h"
#include "render/kernels/wave.h"

static void see_sky(const Wave *wave, const Path *path, Mask escaped)
{
    const Shot *shot = wave->shot;
    if (!shot->settings->transparent && !shot->sky.is_black) {
        results_add_found(wave, path, sky_radiance(&shot->sky, path->direction), escaped);
    }
}

/* Where what casts shadows is not what bounce rays meet, a shadow ray decides whether light arrives, as it
 * does for light samples; only mirrors go by what they see. */
static void find_light(const Wave *wave, const Path *path, Rays rays, Float distance, Mask escaped,
                       Mask active)
{
    const Shot *shot = wave->shot;
    Receiver receiver = receiver_of(path);
    Mask is_tested =
        shot->geometry->has_odd_shadows ? active & less(path->density, splat(SINGULAR)) : no_lanes();
    Mask is_caught = wave->bounce == 1 ? active & has_bits(path->state, PATH_CAUGHT) : no_lanes();
    Float3 distant = zero3();
    Float3 light = zero3();
    rays.near = splat(0);
    if ((!shot->sky.is_black || shot->lights.has_wide_sun) && any(escaped | is_tested | is_caught)) {
        distant = distant_light_found(shot, &receiver, path->direction, path->density);
        light = keep3(escaped, distant);
        if (any(is_tested)) {
            light = choose3(is_tested, scale(distant, visibility(shot, &rays, is_tested, false)), light);
        }
    }
    if (any(is_caught)) {
        if (shot->lights.wide_lamp_count > 0) {
            distant = add(distant, lamps_found(shot, &receiver, &rays, path->density, no_lanes(), is_caught));
        }
        Float open = dot(path->throughput, distant);
        results_add(&wave->batch->open_light, 1, &open, path->sample, is_caught);
    }
    if (shot->lights.wide_lamp_count > 0) {
        rays.far = distance;
        light = add(light, lamps_found(shot, &receiver, &rays, path->density, is_tested, active));
    }
    results_add_found(wave, path, mul(path->throughput, light), active);
}

/* After the last bounce only light matters, and if no surface glows, any hit is as good as the nearest. */
static bool needs_only_escapes(const Wave *wave)
{
    const Shot *shot = wave->shot;
    return wave_is_last(wave) && !has_glowing_surfaces(shot) && shot->lights.wide_lamp_count == 0 &&
           !(shot->geometry->flags & BODY_SHEER);
}

static void intersect_packet(const Wave *wave, Path *path, Mask active, int *kept)
{
    const Shot *shot = wave->shot;
    Rays rays = rays_of(path);
    Hits hits = {.shape = splat_int(NONE)};
    Mask is_hit;
    if (needs_only_escapes(wave)) {
        is_hit = trace_blocked(&shot->geometry->tracer, &rays, active, RAY_BOUNCE, false);
    } else {
        Float number = splat(0);
        if (shot->geometry->flags & BODY_SHEER) {
            number = draw(path->ticket, wave->key, DRAW_ALPHA).x;
        }
        hits = first_stop(shot, &rays, number, active, wave->bounce == 0 ? RAY_CAMERA : RAY_BOUNCE);
        is_hit = active & less_int(splat_int(NONE), hits.shape);
    }
    Mask escaped = active & mask_not(is_hit);
    if (wave->bounce > 0) {
        find_light(wave, path, rays, hits.rough_distance, escaped, active);
    } else if (any(escaped)) {
        see_sky(wave, path, escaped);
    }
    if (wants_guides(shot)) {
        results_set(wave->batch->albedo, 3,
                    (const Float[]){path->throughput.x, path->throughput.y, path->throughput.z}, path->sample,
                    escaped & has_bits(path->state, PATH_GUIDING));
    }
    if (!wave_is_last(wave) || has_glowing_surfaces(shot)) {
        path->near = rays.near;
        path->body = hits.shape;
        path->primitive = hits.primitive;
        queue_append(wave->batch->paths, PATH_WORDS, kept, path, is_hit);
    }
}

void wave_intersect(const Wave *wave)
{
    Batch *batch = wave->batch;
    int kept = 0;
    for (int first = 0; first < batch->path_count; first += LANES) {
        Path path;
        queue_read(&path, batch->paths, PATH_WORDS, first);
        intersect_packet(wave, &path, first_lanes(batch->path_count - first), &kept);
    }
    batch->path_count = kept;
}
