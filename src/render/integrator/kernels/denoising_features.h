/* All that the path tracer does for the denoiser and for the albedo and normal passes. The stages tell it
 * what happens to their paths; it records the features, and says where a denoised frame is traced
 * differently. */
#ifndef RENDER_INTEGRATOR_KERNELS_DENOISING_FEATURES_H
#define RENDER_INTEGRATOR_KERNELS_DENOISING_FEATURES_H

#include "render/integrator/kernels/wavefront.h"
#include "render/material/kernels/bsdf.h"

static inline bool denoising_is_on(const RenderFrame *frame)
{
    return frame->passes & PASS_LAYERS;
}

static inline bool denoising_wants_features(const RenderFrame *frame)
{
    return frame->passes & (PASS_ALBEDO | PASS_NORMAL | PASS_LAYERS);
}

/* The numbers that pick a direction. What is left after denoising is mostly the noise of pixels that hold an
 * edge, which stratifying them against the place in the pixel lowers. */
LANE_INLINE Float2 denoising_sample_2d(const Wavefront *wavefront, const PathState *path,
                                       SampleDimension purpose)
{
    return wavefront->bounce == 0 && denoising_is_on(wavefront->frame)
               ? sample_2d_with_pixel(path->sobol_index, wavefront->key, purpose)
               : sample_2d(path->sobol_index, wavefront->key, purpose);
}

/* The throughput from which a path is sure to survive the roulette. The denoiser needs the light on a dark
 * surface as clean as on a bright one, so for it the first two bounces are all but sure. */
static inline float denoising_sure_throughput(const Wavefront *wavefront, float otherwise)
{
    return denoising_is_on(wavefront->frame) && wavefront->bounce < 2 ? 1.0f / 128 : otherwise;
}

/* Clears the features of the batch's first samples. */
#define denoising_begin KERNEL(denoising_begin)
void denoising_begin(const Wavefront *wavefront, int samples);

#define denoising_record_surface KERNEL(denoising_record_surface)
void denoising_record_surface(const Wavefront *wavefront, const PathState *path, Float3 albedo, Float3 normal,
                              Mask active);

LANE_INLINE void denoising_record_escape(const Wavefront *wavefront, const PathState *path, Mask escaped)
{
    if (denoising_wants_features(wavefront->frame)) {
        results_set(wavefront->batch->albedo, 3,
                    (const Float[]){path->throughput.x, path->throughput.y, path->throughput.z}, path->sample,
                    escaped & has_bits(path->state, PATH_GUIDING));
    }
}

/* `light` is what a light sample brings if nothing is in the way. Returns whether a shadow ray is to tell:
 * guide rays cast none. */
LANE_INLINE bool denoising_record_light_sample(const Wavefront *wavefront, const PathState *path,
                                               Float3 light, Mask active)
{
    Mask is_direct = active & has_bits(path->state, PATH_GUIDING);
    if (denoising_is_on(wavefront->frame) && any(is_direct)) {
        results_add3(wavefront->batch->open[LAYER_DIRECT], light, path->sample, is_direct);
    }
    return !wavefront->frame->is_guide;
}

#define denoising_record_departure KERNEL(denoising_record_departure)
void denoising_record_departure(const Wavefront *wavefront, const PathState *path,
                                const LightReceiver *receiver, const BsdfSample *next, Mask departs);

/* Returns the active lanes that go on: guide rays end at their first rough surface. */
LANE_INLINE Mask denoising_record_scatter(const Wavefront *wavefront, PathState *path,
                                          const LightReceiver *receiver, const BsdfSample *next,
                                          Mask is_rough, Mask active)
{
    Mask departs = active & is_rough & has_bits(path->state, PATH_GUIDING);
    if (denoising_is_on(wavefront->frame) && any(departs)) {
        denoising_record_departure(wavefront, path, receiver, next, departs);
    }
    path->state = choose_int(is_rough, path->state & ~PATH_GUIDING, path->state);
    return wavefront->frame->is_guide ? active & mask_not(departs) : active;
}

#endif
