/* Recording what the denoiser reads. */
#include "render/integrator/kernels/denoising_features.h"

#include "render/light/kernels/distant_light.h"

void denoising_begin(const Wavefront *wavefront, int samples)
{
    Batch *batch = wavefront->batch;
    if (denoising_wants_features(wavefront->frame)) {
        results_clear(batch->normal, 3, samples);
    }
    if (denoising_is_on(wavefront->frame)) {
        results_clear(batch->seen, 3, samples);
        results_clear(batch->direct, 3, samples);
        results_clear(batch->open[LAYER_DIRECT], 3, samples);
        results_clear(batch->open[LAYER_BOUNCED], 3, samples);
        results_clear(batch->reflectance, 4, samples);
    }
}

void denoising_record_surface(const Wavefront *wavefront, const PathState *path, Float3 albedo, Float3 normal,
                              Mask active)
{
    Batch *batch = wavefront->batch;
    Mask is_guiding = active & has_bits(path->state, PATH_GUIDING);
    albedo = minimum3(mul(path->throughput, maximum3(albedo, zero3())), grey(splat(1)));
    results_set(batch->albedo, 3, (const Float[]){albedo.x, albedo.y, albedo.z}, path->sample, is_guiding);
    results_set(batch->normal, 3, (const Float[]){normal.x, normal.y, normal.z}, path->sample, is_guiding);
}

/* What the paths that leave their first rough surface would bring back from an empty scene. */
void denoising_record_departure(const Wavefront *wavefront, const PathState *path,
                                const LightReceiver *receiver, const BsdfSample *next, Mask departs)
{
    const RenderFrame *frame = wavefront->frame;
    Batch *batch = wavefront->batch;
    Float3 throughput = mul(path->throughput, next->weight);
    Float3 reflectance =
        minimum3(keep3(positive(sum(throughput)), throughput), grey(splat(MOST_REFLECTANCE)));
    results_set(batch->reflectance, 4, (const Float[]){reflectance.x, reflectance.y, reflectance.z, splat(1)},
                path->sample, departs);
    if (!frame->sky.is_black || frame->lights.has_wide_sun) {
        Float density = choose(next->is_singular, splat(SINGULAR), next->density);
        PathHistory history = path->history;
        LightReceiver origin = *receiver;
        if (frame->tracks_history) {
            history_add_bounce(&history, frame->settings, next, no_lanes());
            origin.history = &history;
        }
        Float3 light = distant_light_found(frame, &origin, next->direction, density);
        results_add3(batch->open[LAYER_BOUNCED], mul(throughput, light), path->sample, departs);
    }
}
