/* Tracing a batch: generate camera rays, then intersect, shade and trace shadows, wave after wave. */
#include "render/kernels/camera.h"
#include "render/kernels/visibility.h"
#include "render/kernels/warp.h"
#include "render/kernels/wave.h"

/* From the pixel's left or top edge. */
LANE_INLINE Float filter_offset(const Shot *shot, Float number)
{
    if (shot->settings->filter == FILTER_BOX) {
        return number;
    }
    Int step = to_int(number * FILTER_STEPS);
    const float *offsets = shot->tables->filter_offsets;
    return 0.5f +
           lerp(gather(offsets, step), gather(offsets + 1, step), number * FILTER_STEPS - to_float(step));
}

static Path camera_path(const Wave *wave, const BatchOrder *order, int first)
{
    const Shot *shot = wave->shot;
    Int sample = lane_index() + first;
    Int listed = to_int((to_float(sample) + 0.5f) * (1 / (float)order->sample_count));
    Int number = sample - listed * order->sample_count + order->first_sample;
    Int place = gather_int(order->pixels, clamp_int(listed, splat_int(0), splat_int(order->pixel_count - 1)));
    Int ticket = sample_ticket(place, number, order->most_samples);

    Float2 within = draw(ticket, wave->key, DRAW_PIXEL);
    Float2 pixel = {to_float(Z_ORDER_COLUMN(place) + order->tile_x) + filter_offset(shot, within.x),
                    to_float(Z_ORDER_COLUMN(place >> 1) + order->tile_y) + filter_offset(shot, within.y)};
    Float2 lens = {0};
    if (shot->views[shot->view_count / 2].lens_radius > 0) {
        lens = warp_to_disc(draw(ticket, wave->key, DRAW_LENS));
    }
    Float time = splat(0.5f);
    if (shot->geometry->moment_count > 1) {
        time = draw(ticket, wave->key, DRAW_TIME).x;
    }
    Rays rays = camera_rays(shot, pixel, lens, time);
    return (Path){.origin = rays.origin,
                  .direction = rays.direction,
                  .time = time,
                  .throughput = grey(splat(1)),
                  .density = splat(SINGULAR),
                  .sample = sample,
                  .ticket = ticket,
                  .state = splat_int(wants_guides(shot) ? PATH_GUIDING : 0)};
}

static void clear(Column *columns, int count, int samples)
{
    for (int i = 0; i < count; i++) {
        memset(columns[i], 0, (size_t)samples * sizeof(float));
    }
}

static void generate(const Wave *wave, const BatchOrder *order)
{
    Batch *batch = wave->batch;
    int samples = order->pixel_count * order->sample_count;
    clear(batch->light, 3, samples);
    clear(&batch->coverage, 1, samples);
    if (wants_guides(wave->shot)) {
        clear(batch->normal, 3, samples);
    }
    if (wave->shot->passes & PASS_LAYERS) {
        clear(batch->seen, 3, samples);
        clear(batch->direct, 3, samples);
        clear(batch->open[LAYER_DIRECT], 3, samples);
        clear(batch->open[LAYER_BOUNCED], 3, samples);
        clear(batch->reflectance, 4, samples);
    }
    if (wave->shot->geometry->flags & BODY_CATCHER) {
        clear(&batch->caught, 1, samples);
        clear(&batch->open_light, 1, samples);
        clear(batch->backdrop, 3, samples);
    }
    batch->path_count = 0;
    while (batch->path_count < samples) {
        Path path = camera_path(wave, order, batch->path_count);
        queue_append(batch->paths, PATH_WORDS, &batch->path_count, &path,
                     first_lanes(samples - batch->path_count));
    }
}

static void trace_shadows(const Wave *wave, ShadowQueue queue)
{
    Batch *batch = wave->batch;
    int count = batch->shadow_counts[queue];
    bool is_coherent = wave->bounce == 0 && queue == SHADOWS_DISTANT && !wave->shot->sky.is_sampled;
    for (int first = 0; first < count; first += LANES) {
        Shadow shadow;
        queue_read(&shadow, batch->shadows[queue], SHADOW_WORDS, first);
        Rays rays = {
            .origin = shadow.origin, .direction = shadow.direction, .far = shadow.far, .time = shadow.time};
        Float share = visibility(wave->shot, &rays, first_lanes(count - first), is_coherent);
        results_add_light(wave, scale(shadow.light, share), wave->bounce + 1,
                          shadow.sample & (SHADOW_DIRECT - 1), positive(share), batch->direct,
                          has_bits(shadow.sample, SHADOW_DIRECT));
    }
    batch->rays.shadow += (uint64_t)count;
    batch->shadow_counts[queue] = 0;
}

void KERNEL(batch_trace)(Batch *batch, const Shot *shot, const BatchOrder *order)
{
    Wave wave = {batch, shot, 0, random_key(order->key, 0)};
    generate(&wave, order);
    while (batch->path_count > 0) {
        *(wave.bounce == 0 ? &batch->rays.camera : &batch->rays.bounce) += (uint64_t)batch->path_count;
        wave_intersect(&wave);
        wave_shade(&wave);
        trace_shadows(&wave, SHADOWS_DISTANT);
        trace_shadows(&wave, SHADOWS_LOCAL);
        wave.key = random_key(order->key, (uint64_t)++wave.bounce);
    }
}
