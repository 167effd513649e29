/* What a run is to make: the caller's options, checked and completed. */
#ifndef SEQUENCE_PLAN_H
#define SEQUENCE_PLAN_H

#include <tweenray/sequence.h>

#include "image/encode.h"
#include "scene/scene.h"

typedef struct {
    const Scene *scene;
    tw_sequence_options options; /* `output` is complete, or NULL for no files; `frames` are this shard's */
    ImageFormat format;
    tw_frames own_frames;
    Arena arena;
} SequencePlan;

/* Touches no file. Call plan_free() whatever the result. */
bool plan_make(SequencePlan *plan, const Scene *scene, const tw_sequence_options *options, tw_error *error);
void plan_free(SequencePlan *plan);

/* Whether frames are rendered, or only checked. */
bool plan_renders(const SequencePlan *plan);

/* Makes the folders, and finds an output that cannot be written or that would replace a file of the scene. */
bool plan_check_outputs(SequencePlan *plan, tw_error *error);

#endif
