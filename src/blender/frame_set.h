/* Frames as Blender is asked for them: whole, rising, and each once. */
#ifndef BLENDER_FRAME_SET_H
#define BLENDER_FRAME_SET_H

#include <tweenray/frames.h>

#include "scene/settings.h"

/* For qsort() and bsearch(), on doubles. */
int frame_compare(const void *first, const void *second);

/* The frames, and those around them that the settings look at, for trails, motion vectors and steadying.
 * Release it with tw_frames_free(). `path` is for messages. */
bool frame_set_make(tw_frames frames, const RenderSettings *settings, const char *path, tw_frames *set,
                    tw_error *error);

#endif
