/* Keeps a frame that Blender did not export from being drawn as a copy of its neighbour. */
#ifndef BLENDER_EXPORTED_FRAMES_H
#define BLENDER_EXPORTED_FRAMES_H

#include <tweenray/frames.h>

#include "scene/scene.h"

/* True for any frames of a scene that is not Blender's. */
bool exported_frames_check(const Scene *scene, tw_frames frames, tw_error *error);

#endif
