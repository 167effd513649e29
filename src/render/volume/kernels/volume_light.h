/* Fire as a light: sampling points in the volumes that glow. */
#ifndef RENDER_VOLUME_KERNELS_VOLUME_LIGHT_H
#define RENDER_VOLUME_KERNELS_VOLUME_LIGHT_H

#include "render/integrator/kernels/wavefront.h"
#include "render/volume/volumes.h"

static inline bool has_volume_lights(const RenderFrame *frame)
{
    return frame->volumes && frame->volumes->light_count > 0;
}

/* A path finds emission at its tentative collisions, so the sample's density is that of the point, times its
 * squared distance, over the rate of those collisions. That can be weighed against a direction's density. */
#define volume_light_sample KERNEL(volume_light_sample)
LightSample volume_light_sample(const Wavefront *wavefront, const PathState *path,
                                const LightReceiver *receiver, Mask active);

/* That density, for a collision at a distance along a path's ray. */
#define volume_light_density KERNEL(volume_light_density)
Float volume_light_density(const RenderFrame *frame, const RenderVolume *volume, const Rays *rays,
                           Float distance, Mask active);

#endif
