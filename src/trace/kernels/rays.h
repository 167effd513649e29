/* A packet of rays, their hits, and the test of rays against a box. */
#ifndef TRACE_KERNELS_RAYS_H
#define TRACE_KERNELS_RAYS_H

#include "base/name_map.h"
#include "math/lanes_vector.h"
#include "trace/bvh.h"

/* Further than anything, and still safe to square. */
#define FAR_AWAY 1e18f

typedef struct {
    Float3 origin;
    Float3 direction; /* unit */
    Float near;       /* not negative */
    Float far;
    Float time; /* from 0 to 1 over the shutter */
} Rays;

/* `shape` is NONE for a miss. */
typedef struct {
    Int shape;
    Int primitive;
    Float distance; /* the ray's `far` for a miss */
} Hits;

/* Many rays and their hits, in columns of words that have room for whole packets. */
typedef struct {
    int count;
    const float *origin[3];
    const float *direction[3];
    const float *near; /* NULL for 0 */
    const float *far;  /* NULL for FAR_AWAY */
    const float *time;

    int32_t *shape;
    int32_t *primitive;
    float *distance;
} RayStream;

LANE_INLINE Rays stream_rays(const RayStream *stream, int first)
{
    return (Rays){
        {load(stream->origin[0] + first), load(stream->origin[1] + first), load(stream->origin[2] + first)},
        {load(stream->direction[0] + first), load(stream->direction[1] + first),
         load(stream->direction[2] + first)},
        stream->near ? load(stream->near + first) : splat(0),
        stream->far ? load(stream->far + first) : splat(FAR_AWAY),
        load(stream->time + first)};
}

LANE_INLINE Hits stream_hits(const RayStream *stream, int first)
{
    return (Hits){load_int(stream->shape + first), load_int(stream->primitive + first),
                  load(stream->distance + first)};
}

/* The distance along the rays for each metre along an axis. It is always finite. */
LANE_INLINE Float3 rates_of(Float3 direction)
{
    const float LEAST_STEP = 1e-18f;
    Float3 step = maximum3(absolute3(direction), grey(splat(LEAST_STEP)));
    return (Float3){times_sign(1 / step.x, direction.x), times_sign(1 / step.y, direction.y),
                    times_sign(1 / step.z, direction.z)};
}

/* The distances between which rays are in a box. They miss it where `entry` is beyond `exit`. */
typedef struct {
    Float entry;
    Float exit;
} BoxCrossing;

/* `low` and `high` are measured from the rays' origins. */
LANE_INLINE BoxCrossing box_crossing(Float3 low, Float3 high, Float margin, Float3 rate)
{
    Float3 at_low = mul(sub(low, grey(margin)), rate);
    Float3 at_high = mul(add(high, grey(margin)), rate);
    return (BoxCrossing){largest(minimum3(at_low, at_high)), smallest(maximum3(at_low, at_high))};
}

/* The rays that may have a hit in a box from trace/bvh.h. */
LANE_INLINE Mask crosses_bounds_at_rate(const Rays *rays, Float3 rate, Float far, const Bounds *bounds)
{
    BoxCrossing crossing =
        box_crossing(sub(splat3(bounds->low), rays->origin), sub(splat3(bounds->high), rays->origin),
                     BOX_MARGIN * largest(absolute3(rays->origin)), rate);
    return less_or_equal(maximum(crossing.entry, rays->near), minimum(crossing.exit, far));
}

LANE_INLINE Mask crosses_bounds(const Rays *rays, Float far, const Bounds *bounds)
{
    return crosses_bounds_at_rate(rays, rates_of(rays->direction), far, bounds);
}

/* The motion step before a time, and how far it is on the way to the next. There are at least two motion
 * steps. */
LANE_INLINE Int motion_step_before(Float time, int motion_step_count, Float *share)
{
    Float place = time * (float)(motion_step_count - 1);
    Int motion_step = clamp_int(to_int(place), splat_int(0), splat_int(motion_step_count - 2));
    *share = place - to_float(motion_step);
    return motion_step;
}

#endif
