/* Tracing rays through surfaces with alpha. */
#ifndef RENDER_INTEGRATOR_KERNELS_VISIBILITY_H
#define RENDER_INTEGRATOR_KERNELS_VISIBILITY_H

#include "render/frame.h"
#include "trace/kernels/query.h"

/* The share of light that gets through along shadow rays; 0 outside `active`. */
#define visibility KERNEL(visibility)
Float visibility(const RenderFrame *frame, const Rays *rays, Mask active, bool is_coherent);

/* The first surface that stops each ray; one with alpha does so by the chance of `number`. `rays->near` moves
 * past those that don't. */
#define first_stop KERNEL(first_stop)
Hits first_stop(const RenderFrame *frame, Rays *rays, Float number, Mask active, RayKind kind);

#endif
