/* Makes pictures of one scene in three steps: evaluate, draw and develop. Each step may work on another frame
 * at the same time. */
#ifndef SEQUENCE_FRAME_PIPELINE_H
#define SEQUENCE_FRAME_PIPELINE_H

#include "image/encode.h"
#include "render/renderer.h"
#include "sequence/engine.h"

/* One frame on its way. Fill in the first fields, and zero the rest. */
typedef struct {
    double frame;
    ImageFormat format;    /* the file that the image is meant for; FORMAT_PNG is zero */
    unsigned extra_passes; /* Pass values that the film gets beside those that the picture needs */
    Region region;         /* a width of 0 becomes the whole picture */

    Snapshot *snapshot;
    Film film; /* of develop_film_region(): cut to the border, which may leave nothing */
    Image image;
} PipelineFrame;

typedef struct FramePipeline FramePipeline;

/* The scene and the engine must outlive it. */
FramePipeline *frame_pipeline_create(const Scene *scene, const Engine *engine, tw_error *error);
void frame_pipeline_destroy(FramePipeline *pipeline);

bool frame_pipeline_evaluate(FramePipeline *pipeline, PipelineFrame *picture, tw_error *error);

/* The state at a frame that is not to be drawn, whatever the shutter. NULL on failure. */
Snapshot *frame_pipeline_take_instant(FramePipeline *pipeline, double frame, tw_error *error);

/* `progress` may be NULL. */
bool frame_pipeline_draw(FramePipeline *pipeline, PipelineFrame *picture, RenderProgress *progress,
                         void *user, tw_error *error);
bool frame_pipeline_develop(const FramePipeline *pipeline, PipelineFrame *picture, tw_error *error);

/* All three steps. */
bool frame_pipeline_render_frame(FramePipeline *pipeline, PipelineFrame *picture, tw_error *error);

RenderStats frame_pipeline_stats(const FramePipeline *pipeline);

/* Frees what the steps made, after a failure too. */
void pipeline_frame_free(PipelineFrame *picture);

#endif
