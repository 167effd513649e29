/* How much a camera sees. */
#ifndef SCENE_LENS_H
#define SCENE_LENS_H

#include "math/elementary.h"
#include "scene/camera.h"

/* Half of the picture's height: at a distance of 1, or in metres if orthographic. */
static inline float lens_half_height(const Camera *camera, float aspect)
{
    if (camera->type == CAMERA_ORTHOGRAPHIC) {
        return camera->size / 2;
    }
    if (camera->focal_length > 0) {
        return SENSOR_WIDTH_MM / 2 / camera->focal_length / aspect;
    }
    return (float)portable_tan(radians(camera->fov) / 2);
}

#endif
