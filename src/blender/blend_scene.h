/* Scenes from a .blend file. Each function that takes a scene needs one that was loaded on demand, and any
 * number of threads may call it at once. A failure is also told to the load's callback. */
#ifndef BLENDER_BLEND_SCENE_H
#define BLENDER_BLEND_SCENE_H

#include <tweenray/blender.h>

#include "blender/session.h"
#include "scene/scene.h"

/* With only its settings. Release this and the others with tw_scene_free(). */
Scene *blend_scene_load_on_demand(const char *path, const tw_load_options *options, tw_error *error);

/* The length of the run of `frames`, from the first, that one scene will serve: all that one export in the
 * cache has, or else at most `most`, on which Blender then starts. 0 on failure. */
size_t blend_scene_request_run(const Scene *scene, tw_frames frames, size_t most, CancelCheck cancel,
                               tw_error *error);

/* A scene that is right for such a run. */
Scene *blend_scene_load_run(const Scene *scene, tw_frames run, CancelCheck cancel, tw_error *error);

/* A scene of just these frames, or with none the whole range. It ends Blender. */
Scene *blend_scene_load_exactly(const Scene *scene, tw_frames frames, tw_error *error);

/* Frees Blender's memory once no more frames are wanted. */
void blend_scene_stop_blender(const Scene *scene);

#endif
