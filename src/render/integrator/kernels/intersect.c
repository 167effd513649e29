/* The stage that traces paths, and takes the light of the sky, suns and lamps that they find. */
#include "render/camera/kernels/camera.h"
#include "render/integrator/kernels/denoising_features.h"
#include "render/integrator/kernels/visibility.h"
#include "render/integrator/kernels/wavefront.h"
#include "render/light/kernels/distant_light.h"
#include "render/light/kernels/local_light.h"
#include "render/volume/kernels/crossing.h"

/* What transparent surfaces and volumes did to a path on the way to its hit. */
typedef struct {
    Float3 throughput_before;
    Float3 untinted_lamps;  /* see path_first_stop() */
    VolumeCrossing volumes; /* only in a frame that has any */
} PathTint;

LANE_INLINE Float3 through_volumes(const RenderFrame *frame, const PathTint *tint, Float3 light)
{
    return frame->volumes ? mul(light, tint->volumes.passed) : light;
}

/* The camera sees the sky where nothing is in front of it, and the lamps that ask to be seen. */
static void see_light(const Wavefront *wavefront, const PathState *path, const PathTint *tint, Float distance,
                      Mask escaped, Mask active)
{
    const RenderFrame *frame = wavefront->frame;
    if (!frame->settings->transparent && camera_sees_distant_light(frame) && any(escaped)) {
        Float3 light = through_volumes(frame, tint, distant_light_seen(frame, path->direction));
        results_add_light(wavefront, mul(path->throughput, light), 0, path->sample, escaped,
                          wavefront->batch->seen, has_bits(path->state, PATH_GUIDING),
                          &(LightOrigin){.is_world = true});
    }
    if (frame->lights.lamp_flags & LIGHT_SEEN_BY_CAMERA) {
        LightReceiver camera = receiver_of(wavefront, path);
        Rays rays = rays_of(path);
        rays.far = distance;
        Float3 light = lamps_found(frame, &camera, &rays, splat(SINGULAR), no_lanes(), active);
        results_add_found(wavefront, path, add(mul(path->throughput, light), tint->untinted_lamps), active);
    }
}

static bool tests_shadows(const RenderFrame *frame)
{
    return frame->settings->consistent_shadows &&
           (frame->geometry->has_odd_shadows || frame->geometry->flags & OBJECT_SELECTIVE);
}

/* Where what casts shadows is not what bounce rays meet, a shadow ray decides whether light arrives, as it
 * does for light samples; only mirrors go by what they see. */
static void find_light(const Wavefront *wavefront, const PathState *path, const PathTint *tint, Rays rays,
                       Float distance, Mask escaped, Mask active)
{
    const RenderFrame *frame = wavefront->frame;
    LightReceiver receiver = receiver_of(wavefront, path);
    Mask is_tested = tests_shadows(frame) ? active & less(path->density, splat(SINGULAR)) : no_lanes();
    Mask is_caught = wavefront->bounce == 1 ? active & has_bits(path->state, PATH_CAUGHT) : no_lanes();
    Float3 distant = zero3();
    Float3 light = zero3();
    rays.near = splat(0);
    if ((!frame->sky.is_black || frame->lights.has_wide_sun) && any(escaped | is_tested | is_caught)) {
        distant = distant_light_found(frame, &receiver, path->direction, path->density);
        light = keep3(escaped, through_volumes(frame, tint, distant));
        if (any(is_tested)) {
            light = choose3(is_tested, mul(distant, visibility(frame, &rays, is_tested, false)), light);
        }
    }
    if (any(is_caught)) {
        if (frame->lights.wide_lamp_count > 0) {
            distant =
                add(distant, lamps_found(frame, &receiver, &rays, path->density, no_lanes(), is_caught));
        }
        Float open = dot(tint->throughput_before, distant);
        results_add(&wavefront->batch->open_light, 1, &open, path->sample, is_caught);
    }
    if (frame->lights.wide_lamp_count > 0) {
        rays.far = distance;
        light = add(light, lamps_found(frame, &receiver, &rays, path->density, is_tested, active));
    }
    light = choose3(is_tested, mul(tint->throughput_before, light),
                    add(mul(path->throughput, light), tint->untinted_lamps));
    results_add_found(wavefront, path, light, active);
}

/* After the last bounce only light matters, and if no surface glows, any hit is as good as the nearest. */
static bool needs_only_escapes(const Wavefront *wavefront)
{
    const RenderFrame *frame = wavefront->frame;
    return wavefront_is_last(wavefront) && !has_emissive_surfaces(frame) && !frame->volumes &&
           frame->lights.wide_lamp_count == 0 &&
           !(frame->geometry->flags & (OBJECT_TRANSPARENT | OBJECT_SELECTIVE));
}

static bool may_tint_lamps(const Wavefront *wavefront)
{
    const RenderFrame *frame = wavefront->frame;
    return frame->lights.wide_lamp_count > 0 &&
           (wavefront->bounce > 0 || frame->lights.lamp_flags & LIGHT_SEEN_BY_CAMERA) &&
           (frame->material_table.features & MATERIAL_TRANSPARENCY_GRAPH || frame->tracks_history);
}

/* As path_first_stop(), and then the volumes up to the hits. */
static Hits first_stop_in_volumes(const Wavefront *wavefront, PathState *path, Rays *rays,
                                  const Hits *nearest, Float number, Mask active, PathTint *tint)
{
    const PathState before = *path;
    Rays whole = *rays;
    PathTints tints;
    tints.count = 0;
    Hits hits = path_first_stop(
        wavefront, path, rays, nearest, number, active,
        may_tint_lamps(wavefront) ? &tint->untinted_lamps : NULL,
        wavefront->frame->material_table.features & MATERIAL_TRANSPARENCY_GRAPH ? &tints : NULL);
    whole.far = choose(less_int(splat_int(NONE), hits.shape), hits.distance, whole.far);
    tint->volumes = volumes_cross(wavefront, &before, &whole, &tints, hits.shape, active);
    return hits;
}

/* `nearest` is NULL unless the rays have been traced as a stream. */
static void intersect_packet(const Wavefront *wavefront, PathState *path, const Hits *nearest, Mask active,
                             int *kept)
{
    const RenderFrame *frame = wavefront->frame;
    Rays rays = rays_of(path);
    if (wavefront->bounce == 0) {
        rays.far = camera_ray_end(frame, rays.direction);
    }
    Hits hits = {.shape = splat_int(NONE)};
    Mask is_hit;
    PathTint tint;
    tint.throughput_before = path->throughput;
    tint.untinted_lamps = zero3();
    if (nearest && needs_only_escapes(wavefront)) {
        is_hit = active & less_int(splat_int(NONE), nearest->shape);
    } else {
        Float number = splat(0);
        if (frame->geometry->flags & OBJECT_TRANSPARENT) {
            number = sample_2d(path->sobol_index, wavefront->key, DIMENSION_ALPHA).x;
        }
        hits = frame->volumes
                   ? first_stop_in_volumes(wavefront, path, &rays, nearest, number, active, &tint)
                   : path_first_stop(wavefront, path, &rays, nearest, number, active,
                                     may_tint_lamps(wavefront) ? &tint.untinted_lamps : NULL, NULL);
        is_hit = active & less_int(splat_int(NONE), hits.shape);
    }
    Mask escaped = active & mask_not(is_hit);
    if (wavefront->bounce > 0) {
        find_light(wavefront, path, &tint, rays, hits.distance, escaped, active);
    } else {
        see_light(wavefront, path, &tint, hits.distance, escaped, active);
    }
    if (frame->volumes) {
        path->throughput = mul(path->throughput, tint.volumes.onward);
        is_hit &= tint.volumes.reaches;
        escaped &= tint.volumes.reaches;
    }
    if (wavefront->bounce == 0 && frame->material_table.features & MATERIAL_TRANSPARENCY_GRAPH) {
        results_set_clear(wavefront, path, splat(1), escaped);
    }
    denoising_record_escape(wavefront, path, escaped);
    if (!wavefront_is_last(wavefront) || has_emissive_surfaces(frame)) {
        if (frame->tracks_history && wavefront->bounce > 0 && !has_emissive_surfaces(frame)) {
            is_hit &= mask_not(has_bits(path->history.flags, HISTORY_ENDS));
        }
        path->near = rays.near;
        path->object = hits.shape;
        path->primitive = hits.primitive;
        path_append(wavefront, kept, path, is_hit);
    }
}

void wavefront_intersect(const Wavefront *wavefront)
{
    Batch *batch = wavefront->batch;
    const Geometry *geometry = wavefront->frame->geometry;
    RayStream stream = stream_of_paths(batch);
    bool is_stream = wavefront->bounce > 0 && !(geometry->flags & OBJECT_SELECTIVE);
    if (is_stream) {
        trace_stream(&geometry->tracer, &stream, RAY_BOUNCE, needs_only_escapes(wavefront));
    }
    int kept = 0;
    for (int first = 0; first < batch->path_count; first += LANES) {
        PathState path;
        path_read(wavefront, &path, first);
        Hits nearest = stream_hits(&stream, first);
        intersect_packet(wavefront, &path, is_stream ? &nearest : NULL,
                         first_lanes(batch->path_count - first), &kept);
    }
    batch->path_count = kept;
}
