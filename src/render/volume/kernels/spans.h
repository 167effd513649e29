/* Where rays are inside a boundary. */
#ifndef RENDER_VOLUME_KERNELS_SPANS_H
#define RENDER_VOLUME_KERNELS_SPANS_H

#include "render/volume/boundary.h"
#include "trace/kernels/query.h"

/* Both are infinite where there is none. */
typedef struct {
    Float entry;
    Float exit;
    Mask has_more; /* another may follow */
} RaySpan;

/* The first stretch between `near` and `far` that lies inside. */
#define boundary_span KERNEL(boundary_span)
RaySpan boundary_span(const Boundary *boundary, const Geometry *geometry, const Rays *rays, Mask active);

/* The span after one that is done with, in the lanes of `mask`. */
#define boundary_next_span KERNEL(boundary_next_span)
void boundary_next_span(RaySpan *span, const Boundary *boundary, const Geometry *geometry, const Rays *rays,
                        Mask mask);

LANE_INLINE Mask span_exists(const RaySpan *span)
{
    return less(span->entry, span->exit);
}

#endif
