/* The light that volumes let through. */
#ifndef RENDER_VOLUME_KERNELS_TRANSMITTANCE_H
#define RENDER_VOLUME_KERNELS_TRANSMITTANCE_H

#include "render/frame.h"
#include "trace/kernels/rays.h"

/* An unbiased estimate for shadow rays, and 1 outside `active`. The frame has volumes. */
#define volumes_transmittance KERNEL(volumes_transmittance)
Float3 volumes_transmittance(const RenderFrame *frame, const Rays *rays, int bounces, Mask active);

#endif
