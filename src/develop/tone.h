/* View transforms, which bring a scene's unbounded light into the range of a display. */
#ifndef DEVELOP_TONE_H
#define DEVELOP_TONE_H

#include "math/vector.h"
#include "scene/output_settings.h"

/* Linear light in and out. What falls outside 0 to 1 is for the caller to clip. */
Vec3 tone_map(ViewTransform view, Vec3 light);

#endif
