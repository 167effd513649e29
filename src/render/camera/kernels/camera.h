/* Camera rays. */
#ifndef RENDER_CAMERA_KERNELS_CAMERA_H
#define RENDER_CAMERA_KERNELS_CAMERA_H

#include "render/frame.h"
#include "trace/kernels/query.h"

/* `pixel` counts from the picture's top left corner, and `lens` lies in the unit disc. */
#define camera_rays KERNEL(camera_rays)
Rays camera_rays(const RenderFrame *frame, Float2 pixel, Float2 lens, Float time);

#endif
