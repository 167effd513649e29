/* Following paths through all the volumes on their rays at once. */
#ifndef RENDER_VOLUME_KERNELS_WALK_H
#define RENDER_VOLUME_KERNELS_WALK_H

#include "render/integrator/kernels/visibility.h"

/* One point at which a ray scatters, picked from many that were offered in turn (Chao 1982). */
typedef struct {
    Float number;
    Float total; /* of the importances so far */
    Float distance;
    Float anisotropy;
    Int volume;    /* which scatters there; NONE before any offer */
    Float3 weight; /* over the point's own importance */
} ScatterPick;

/* An estimate of the share of light that the whole ray scatters. */
LANE_INLINE Float3 scatter_weight(const ScatterPick *pick)
{
    return scale(pick->weight, pick->total);
}

/* All are unbiased estimates, for a throughput of 1. */
typedef struct {
    Mask meets;
    Float3 hue; /* weighs the colours as the path's throughput does; its parts sum to 1 */
    Float3 passed;
    Float3 emission;
    ScatterPick scatter;
    ScatterPick near_lamps; /* the same, with more points where lamps shine */
} VolumeWalk;

/* How much a share of light matters to the path. */
LANE_INLINE Float walk_worth(const VolumeWalk *walk, Float3 share)
{
    return dot(walk->hue, absolute3(share));
}

/* False, with nothing set, if no ray meets a volume. */
#define volumes_walk KERNEL(volumes_walk)
bool volumes_walk(VolumeWalk *walk, const Wavefront *wavefront, const PathState *path, const Rays *rays,
                  const PathTints *tints, Mask active);

#endif
