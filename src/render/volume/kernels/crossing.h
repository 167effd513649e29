/* All that the path tracer asks of volumes, but for shadows. */
#ifndef RENDER_VOLUME_KERNELS_CROSSING_H
#define RENDER_VOLUME_KERNELS_CROSSING_H

#include "render/integrator/kernels/visibility.h"

typedef struct {
    Float3 passed; /* the share of the light that gets through from the ray's end */
    Float3 onward; /* multiplies the throughput of the paths that reach their hits */
    Mask reaches;  /* the others have their alpha and their denoising features already */
} VolumeCrossing;

/* Takes the light that volumes give off along the rays, queues shadow rays for the light that they scatter,
 * and sets aside the paths that scatter in them. The rays end at their hits. */
#define volumes_cross KERNEL(volumes_cross)
VolumeCrossing volumes_cross(const Wavefront *wavefront, const PathState *path, const Rays *rays,
                             const PathTints *tints, Int hit_objects, Mask active);

/* Puts those paths among the ones that surfaces have scattered. */
#define volumes_rejoin KERNEL(volumes_rejoin)
void volumes_rejoin(const Wavefront *wavefront);

#endif
