/* The scenes that a run's frames come from. An ordinary scene serves them all. A .blend file is exported in
 * segments of ever more frames, each while the one before it is rendered. */
#ifndef SEQUENCE_SCENE_SEGMENTS_H
#define SEQUENCE_SCENE_SEGMENTS_H

#include <pthread.h>
#include <stdatomic.h>

#include <tweenray/frames.h>

#include "sequence/digest.h"
#include "sequence/frame_pipeline.h"

/* A scene, and what makes its pictures. */
struct SceneSegment {
    FramePipeline *pipeline;
    SceneHasher *hasher;
    Scene *own_scene; /* NULL if it is the caller's */
    atomic_int holders;
    struct SceneSegments *owner;
};

/* Start with the first three fields, and zero the rest. */
typedef struct SceneSegments {
    const Scene *scene;
    const Engine *engine;
    tw_frames frames;

    SceneSegment *current;
    size_t end;        /* the place in `frames` up to which that serves */
    size_t next_count; /* the frames after those that Blender was asked for */
    size_t most;       /* frames in the next request */
    RecentFilms recent;
    pthread_mutex_t mutex;
    RenderStats stats; /* of the segments that are gone */
} SceneSegments;

/* Call scene_segments_end() whatever the result. */
bool scene_segments_begin(SceneSegments *segments, tw_error *error);

/* The segment for the frame at `index`, which never falls between calls. The caller holds it. NULL on
 * failure. */
SceneSegment *scene_segments_take(SceneSegments *segments, size_t index, tw_error *error);

/* From any thread. NULL is allowed. */
void scene_segment_hold(SceneSegment *segment);
void scene_segment_release(SceneSegment *segment);

/* No segment may still be held. `stats` is then complete. */
void scene_segments_end(SceneSegments *segments);

#endif
