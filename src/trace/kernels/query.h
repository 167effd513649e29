/* Tracing one packet of rays. */
#ifndef TRACE_KERNELS_QUERY_H
#define TRACE_KERNELS_QUERY_H

#include "base/name_map.h"
#include "math/lanes_vector.h"
#include "trace/tracer.h"

/* Further than anything, and still safe to square. */
#define FAR_AWAY 1e18f

typedef struct {
    Float3 origin;
    Float3 direction; /* unit */
    Float near;
    Float far;
    Float time; /* from 0 to 1 over the shutter */
} Rays;

/* `shape` is NONE for a miss. */
typedef struct {
    Int shape;
    Int primitive;
    Float rough_distance; /* its last bits differ between instruction sets, so it must not reach a result */
} Hits;

/* `is_coherent` says that the rays run close together, and changes only the speed. */
#define trace_closest KERNEL(trace_closest)
Hits trace_closest(const Tracer *tracer, const Rays *rays, Mask active, unsigned kinds, bool is_coherent);

#define trace_blocked KERNEL(trace_blocked)
Mask trace_blocked(const Tracer *tracer, const Rays *rays, Mask active, unsigned kinds, bool is_coherent);

/* The rays that may pass through a box; it errs towards yes. */
LANE_INLINE Mask crosses_bounds(const Rays *rays, Float far, const Bounds *bounds)
{
    const float LEAST_STEP = 1e-18f;
    const float SLACK = 1.00001f;
    Float3 step = maximum3(absolute3(rays->direction), grey(splat(LEAST_STEP)));
    Float3 rate = {times_sign(1 / step.x, rays->direction.x), times_sign(1 / step.y, rays->direction.y),
                   times_sign(1 / step.z, rays->direction.z)};
    Float3 low = mul(sub(splat3(bounds->low), rays->origin), rate);
    Float3 high = mul(sub(splat3(bounds->high), rays->origin), rate);
    Float enter = maximum(largest(minimum3(low, high)), rays->near);
    return less_or_equal(enter, minimum(smallest(maximum3(low, high)), far) * SLACK);
}

#endif
