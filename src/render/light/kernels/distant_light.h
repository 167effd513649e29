/* Light from infinitely far away: the sky and the suns. */
#ifndef RENDER_LIGHT_KERNELS_DISTANT_LIGHT_H
#define RENDER_LIGHT_KERNELS_DISTANT_LIGHT_H

#include "render/light/kernels/light_sample.h"

static inline bool has_distant_samples(const RenderFrame *frame)
{
    return frame->lights.sun_count > 0 || frame->sky.is_sampled;
}

/* Picks a sun or a sector of the sky by its likely light, and a direction in it. */
#define distant_light_sample KERNEL(distant_light_sample)
LightSample distant_light_sample(const RenderFrame *frame, const LightReceiver *receiver, Float2 numbers);

/* The radiance that a bounce ray from the receiver finds, weighed against light samples. */
#define distant_light_found KERNEL(distant_light_found)
Float3 distant_light_found(const RenderFrame *frame, const LightReceiver *receiver, Float3 direction,
                           Float density);

/* The sky alone, as a camera sees it. */
#define sky_radiance KERNEL(sky_radiance)
Float3 sky_radiance(const Sky *sky, Float3 direction);

#endif
