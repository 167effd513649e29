/* Tracing a packet or a stream of rays. A ray's hit is a function of the ray and the shapes alone. */
#ifndef TRACE_KERNELS_QUERY_H
#define TRACE_KERNELS_QUERY_H

#include "trace/kernels/rays.h"
#include "trace/tracer.h"

/* `is_coherent` says that the rays run close together, and changes only the speed. */
#define trace_closest KERNEL(trace_closest)
Hits trace_closest(const Tracer *tracer, const Rays *rays, Mask active, unsigned kinds, bool is_coherent);

#define trace_blocked KERNEL(trace_blocked)
Mask trace_blocked(const Tracer *tracer, const Rays *rays, Mask active, unsigned kinds, bool is_coherent);

/* Fills in the stream's hits. It is the quicker way for many rays that run apart, since the walk's lanes stay
 * full. With `takes_any_hit`, a hit says no more than that the ray is blocked. */
#define trace_stream KERNEL(trace_stream)
void trace_stream(const Tracer *tracer, const RayStream *stream, unsigned kinds, bool takes_any_hit);

#endif
