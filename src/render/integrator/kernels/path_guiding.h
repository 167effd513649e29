/* All that the path tracer does for path guiding. */
#ifndef RENDER_INTEGRATOR_KERNELS_PATH_GUIDING_H
#define RENDER_INTEGRATOR_KERNELS_PATH_GUIDING_H

#include "render/integrator/kernels/surface_bsdf.h"
#include "render/integrator/kernels/wavefront.h"

static inline bool guiding_applies(const Wavefront *wavefront)
{
    const RenderFrame *frame = wavefront->frame;
    return frame->guiding.count > 0 && !frame->is_guide && wavefront->bounce < GUIDED_BOUNCES &&
           wavefront->bounce < frame->settings->bounces;
}

/* The throughput from which a path is sure to survive the roulette. A guided ray carries little but is likely
 * to find much, so it is spared, and the later bounces of a guided frame pay for that. */
static inline float guiding_sure_throughput(const Wavefront *wavefront, float otherwise)
{
    return wavefront->frame->guiding.count == 0 ? otherwise
           : wavefront->bounce < GUIDED_BOUNCES ? 1.0f / 64
                                                : 1.0f / 4;
}

/* Redirects the samples that were drawn by a cosine. */
#define guiding_redirect KERNEL(guiding_redirect)
void guiding_redirect(const Guiding *guiding, const SurfaceBsdf *surface, const SurfacePoint *point,
                      BsdfSample *sample, Mask active);

/* Notes the paths of a pilot pass, before the rays of their first bounce are intersected. */
#define guiding_record_pilot KERNEL(guiding_record_pilot)
void guiding_record_pilot(const Wavefront *wavefront, PilotPath *paths);

#endif
