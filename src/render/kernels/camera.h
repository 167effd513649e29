/* Camera rays. */
#ifndef RENDER_KERNELS_CAMERA_H
#define RENDER_KERNELS_CAMERA_H

#include "render/shot.h"
#include "trace/kernels/query.h"

/* `pixel` counts from the picture's top left corner, and `lens` lies in the unit disc. */
#define camera_rays KERNEL(camera_rays)
Rays camera_rays(const Shot *shot, Float2 pixel, Float2 lens, Float time);

#endif
