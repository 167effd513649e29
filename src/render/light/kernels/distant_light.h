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

static inline bool camera_sees_distant_light(const RenderFrame *frame)
{
    return !frame->sky.is_black || frame->sky.has_backdrop || frame->lights.sun_flags & LIGHT_SEEN_BY_CAMERA;
}

/* The radiance that a camera ray finds behind everything. */
#define distant_light_seen KERNEL(distant_light_seen)
Float3 distant_light_seen(const RenderFrame *frame, Float3 direction);

/* The sky's radiance, with no backdrop and no suns but its own, for a ray that leaves the receiver. */
#define sky_radiance KERNEL(sky_radiance)
Float3 sky_radiance(const Sky *sky, const LightReceiver *receiver, Float3 direction, Mask active);

LANE_INLINE Mask meets_sun(const Sun *sun, Float3 direction)
{
    return less(squared_length(sub(direction, splat3(sun->direction))), splat(2 * sun->cap));
}

#endif
