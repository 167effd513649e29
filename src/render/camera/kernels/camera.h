/* Camera rays. */
#ifndef RENDER_CAMERA_KERNELS_CAMERA_H
#define RENDER_CAMERA_KERNELS_CAMERA_H

#include "render/frame.h"
#include "trace/kernels/query.h"

/* `pixel` counts from the picture's top left corner, and `lens` lies in the unit disc. */
#define camera_rays KERNEL(camera_rays)
Rays camera_rays(const RenderFrame *frame, Float2 pixel, Float2 lens, Float time);

/* How far a camera ray has gone when it is `depth` in front of the camera. */
#define camera_ray_length KERNEL(camera_ray_length)
Float camera_ray_length(const RenderFrame *frame, Float3 direction, float depth);

LANE_INLINE Float camera_ray_end(const RenderFrame *frame, Float3 direction)
{
    float end = frame->views[frame->view_count / 2].clip_end;
    return end > 0 ? camera_ray_length(frame, direction, end) : splat(FAR_AWAY);
}

#endif
