/* Tracing a batch: generate camera rays, then intersect, shade and trace shadows, wavefront after wavefront.
 */
#include "render/camera/kernels/camera.h"
#include "render/integrator/kernels/denoising_features.h"
#include "render/integrator/kernels/path_guiding.h"
#include "render/integrator/kernels/subsurface.h"
#include "render/integrator/kernels/visibility.h"
#include "render/integrator/kernels/wavefront.h"
#include "render/sampling/kernels/warp.h"
#include "render/volume/kernels/crossing.h"

/* From the pixel's left or top edge. */
LANE_INLINE Float filter_offset(const RenderFrame *frame, Float number)
{
    if (frame->settings->filter == FILTER_BOX) {
        return number;
    }
    Int step = to_int(number * FILTER_STEPS);
    const float *offsets = frame->tables->filter_offsets;
    Float offset =
        lerp(gather(offsets, step), gather(offsets + 1, step), number * FILTER_STEPS - to_float(step));
    return 0.5f + offset * (frame->settings->filter_width / USUAL_FILTER_WIDTH);
}

static PathState camera_path(const Wavefront *wavefront, const BatchRequest *order, int first)
{
    const RenderFrame *frame = wavefront->frame;
    Int sample = lane_index() + first;
    Int listed = to_int((to_float(sample) + 0.5f) * (1 / (float)order->sample_count));
    Int number = sample - listed * order->sample_count + order->first_sample;
    Int place = gather_int(order->pixels, clamp_int(listed, splat_int(0), splat_int(order->pixel_count - 1)));
    Int sobol_index = sobol_index_of(place, number, order->most_samples);

    Float2 within = sample_2d(sobol_index, wavefront->key, DIMENSION_PIXEL);
    Float2 pixel = {to_float(Z_ORDER_COLUMN(place) + order->tile_x) + filter_offset(frame, within.x),
                    to_float(Z_ORDER_COLUMN(place >> 1) + order->tile_y) + filter_offset(frame, within.y)};
    Float2 lens = {0};
    if (frame->views[frame->view_count / 2].lens_radius > 0) {
        lens = warp_to_disc(sample_2d(sobol_index, wavefront->key, DIMENSION_LENS));
    }
    Float time = splat(0.5f);
    if (frame->geometry->motion_step_count > 1) {
        time = sample_2d(sobol_index, wavefront->key, DIMENSION_TIME).x;
    }
    Rays rays = camera_rays(frame, pixel, lens, time);
    return (PathState){.origin = rays.origin,
                       .direction = rays.direction,
                       .near = rays.near,
                       .time = time,
                       .throughput = grey(splat(1)),
                       .density = splat(SINGULAR),
                       .sample = sample,
                       .sobol_index = sobol_index,
                       .state = splat_int(denoising_wants_features(frame) ? PATH_GUIDING : 0),
                       .history = history_begin()};
}

static void generate(const Wavefront *wavefront, const BatchRequest *order)
{
    Batch *batch = wavefront->batch;
    int samples = order->pixel_count * order->sample_count;
    results_clear(batch->light, 3, samples);
    results_clear(&batch->coverage, 1, samples);
    denoising_begin(wavefront, samples);
    if (wavefront->frame->geometry->flags & OBJECT_CATCHER) {
        results_clear(&batch->caught, 1, samples);
        results_clear(&batch->open_light, 1, samples);
        results_clear(batch->backdrop, 3, samples);
    }
    if (wavefront->frame->volumes) {
        results_clear(&batch->volume_depth, 1, samples);
        batch->scattered_count = 0;
    }
    batch->path_count = 0;
    while (batch->path_count < samples) {
        PathState path = camera_path(wavefront, order, batch->path_count);
        path_append(wavefront, &batch->path_count, &path, first_lanes(samples - batch->path_count));
    }
}

static void trace_shadows(const Wavefront *wavefront, ShadowQueue queue)
{
    Batch *batch = wavefront->batch;
    int count = batch->shadow_counts[queue];
    bool is_coherent =
        wavefront->bounce == 0 && queue == SHADOWS_DISTANT && !wavefront->frame->sky.is_sampled;
    const Tracer *tracer = &wavefront->frame->geometry->tracer;
    RayStream stream = stream_of_shadows(batch, queue);
    if (!is_coherent && count > 0) {
        trace_stream(tracer, &stream, RAY_SHADOW, true);
    }
    for (int first = 0; first < count; first += LANES) {
        ShadowRay shadow;
        queue_read(&shadow, batch->shadows[queue], SHADOW_WORDS, first);
        Rays rays = {
            .origin = shadow.origin, .direction = shadow.direction, .far = shadow.far, .time = shadow.time};
        ShadowDepth depth = {wavefront->bounce + 1, shadow.sample >> SHADOW_DEPTH_SHIFT};
        Mask active = first_lanes(count - first);
        Mask is_blocked = is_coherent ? trace_blocked(tracer, &rays, active, RAY_SHADOW, true)
                                      : less_int(splat_int(NONE), stream_hits(&stream, first).shape);
        Float3 share = visibility_at_depth(wavefront->frame, &rays, &depth, active & mask_not(is_blocked));
        results_add_light(wavefront, mul(shadow.light, share), wavefront->bounce + 1,
                          shadow.sample & (SHADOW_DIRECT - 1), positive(largest(absolute3(share))),
                          batch->direct, has_bits(shadow.sample, SHADOW_DIRECT),
                          &(LightOrigin){.is_shadow = true, .queue = queue, .first = first});
    }
    batch->rays.shadow += (uint64_t)count;
    batch->shadow_counts[queue] = 0;
}

static void trace_all_shadows(const Wavefront *wavefront)
{
    for (ShadowQueue queue = 0; queue < SHADOW_QUEUES; queue++) {
        trace_shadows(wavefront, queue);
    }
}

void KERNEL(batch_trace)(Batch *batch, const RenderFrame *frame, const BatchRequest *order)
{
    Wavefront wavefront = {batch, frame, 0, random_key(order->key, 0)};
    generate(&wavefront, order);
    while (batch->path_count > 0) {
        *(wavefront.bounce == 0 ? &batch->rays.camera : &batch->rays.bounce) += (uint64_t)batch->path_count;
        if (order->pilot_paths && wavefront.bounce == 1) {
            guiding_record_pilot(&wavefront, order->pilot_paths);
        }
        wavefront_intersect(&wavefront);
        if (frame->volumes) {
            trace_all_shadows(&wavefront);
        }
        if (frame->material_table.features & MATERIAL_SCATTERING_GRAPH) {
            wavefront_sort(&wavefront);
        }
        batch->entry_count = 0;
        wavefront_shade(&wavefront);
        trace_all_shadows(&wavefront);
        if (batch->entry_count > 0) {
            wavefront_walk_subsurface(&wavefront);
            wavefront_shade_exits(&wavefront);
            trace_all_shadows(&wavefront);
        }
        if (frame->volumes) {
            volumes_rejoin(&wavefront);
        }
        wavefront.key = random_key(order->key, (uint64_t)++wavefront.bounce);
    }
}
