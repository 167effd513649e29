/* Finding tentative collisions in a volume that varies (Woodcock et al. 1965), cell by cell of its majorants.
 */
#ifndef RENDER_VOLUME_KERNELS_TRACKING_H
#define RENDER_VOLUME_KERNELS_TRACKING_H

#include "math/lanes_elementary.h"
#include "render/volume/kernels/medium.h"
#include "render/volume/kernels/spans.h"

#define LOG_2_OF_E 1.44269504f

enum {
    TRACKING_MOST_STEPS = 4096 /* on one ray; the rest of it then counts as opaque */
};

/* The way of a packet of rays through one volume. */
typedef struct {
    const RenderVolume *volume;
    RaySpan span;
    Float
        next; /* the distance of the next collision, or of an even volume's next border; infinite for none */
    Int cell; /* the MajorantCell there */
} VolumeTracker;

LANE_INLINE Float cell_rate(Int cell)
{
    return (Float)((Uint)cell << 16);
}

LANE_INLINE Float cell_control(Int cell)
{
    return (Float)((Uint)cell & 0xffff0000u);
}

/* Returns the rays that meet the volume. Only `span` is set. */
#define tracker_begin KERNEL(tracker_begin)
Mask tracker_begin(VolumeTracker *tracker, const RenderVolume *volume, const MediumQuery *query, Mask active);

/* The optical depth to the next collision, from a number in [0, 1). */
LANE_INLINE Float free_depth(Float number)
{
    return at_least(log_base_2(1 - number) * (-1 / LOG_2_OF_E), 0);
}

/* Moves the active lanes from `next` on through that depth of the cells' rates, to a new collision. Returns
 * the optical depth of the cells' controls on the way. */
#define tracker_advance KERNEL(tracker_advance)
Float tracker_advance(VolumeTracker *tracker, const MajorantCell *cells, const MediumQuery *query,
                      Float depth, Mask active);

/* A number in [0, 1) from a stream that moves on only in the lanes of `mask`. The hash is Wellons's. */
LANE_INLINE Float draw_number(Uint *stream, Mask mask)
{
    *stream = (Uint)choose_int(mask, (Int)(*stream + 0x9e3779b9u), (Int)*stream);
    Uint bits = (*stream ^ *stream >> 16) * 0x21f0aaadu;
    bits = (bits ^ bits >> 15) * 0x735a2d97u;
    return to_float((Int)((bits ^ bits >> 15) >> 8)) * 0x1p-24f;
}

/* A stream that follows from the rays alone. */
LANE_INLINE Uint stream_of_rays(const Rays *rays)
{
    const Float words[] = {rays->origin.x,    rays->origin.y,    rays->origin.z,
                           rays->direction.x, rays->direction.y, rays->direction.z};
    Uint bits = (Uint)rays->far;
#pragma GCC unroll 6
    for (int i = 0; i < 6; i++) {
        bits = (bits ^ bits >> 15 ^ (Uint)words[i]) * 0x2c1b3c6du;
    }
    return bits;
}

/* The law of Beer and Lambert. */
LANE_INLINE Float left_after(Float depth)
{
    const float OPAQUE_DEPTH = 60;
    return keep(less(depth, splat(OPAQUE_DEPTH)), power_of_2(-LOG_2_OF_E * depth));
}

LANE_INLINE Float3 left_after3(Float3 depth)
{
    return (Float3){left_after(depth.x), left_after(depth.y), left_after(depth.z)};
}

#endif
