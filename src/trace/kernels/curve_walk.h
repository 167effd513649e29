/* The walk through hierarchies over curves. */
#ifndef TRACE_KERNELS_CURVE_WALK_H
#define TRACE_KERNELS_CURVE_WALK_H

#include "trace/kernels/traversal.h"

/* What traverse() and traverse_stream() do for the others. */
#define traverse_curves KERNEL(traverse_curves)
void traverse_curves(Traversal *traversal, Mask active);
#define traverse_curves_stream KERNEL(traverse_curves_stream)
void traverse_curves_stream(Traversal *traversal, const RayStream *stream);

#endif
