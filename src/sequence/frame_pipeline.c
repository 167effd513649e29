/* Makes pictures of one scene in three steps: evaluate, draw and develop. */
#include "sequence/frame_pipeline.h"

#include "develop/develop.h"

struct FramePipeline {
    const Scene *scene;
    const Engine *engine;
    Evaluator *evaluator;
    Renderer *renderer; /* made for the first frame that is drawn, so that checking frames needs none */
};

typedef struct {
    const Engine *engine;
    RenderProgress *progress;
    void *user;
} ProgressCallback;

FramePipeline *frame_pipeline_create(const Scene *scene, const Engine *engine, tw_error *error)
{
    FramePipeline *pipeline = NEW(FramePipeline, 1);
    if (!pipeline) {
        (void)fail_memory(error);
        return NULL;
    }
    *pipeline = (FramePipeline){.scene = scene, .engine = engine};
    pipeline->evaluator = evaluator_create(scene, &engine->options, engine->pool, error);
    if (!pipeline->evaluator) {
        free(pipeline);
        return NULL;
    }
    return pipeline;
}

void frame_pipeline_destroy(FramePipeline *pipeline)
{
    if (!pipeline) {
        return;
    }
    if (pipeline->renderer) {
        renderer_destroy(pipeline->renderer);
    }
    evaluator_destroy(pipeline->evaluator);
    free(pipeline);
}

bool frame_pipeline_evaluate(FramePipeline *pipeline, PipelineFrame *picture, tw_error *error)
{
    const RenderSettings *settings = &pipeline->scene->parts.settings.render;
    if (picture->region.width == 0) {
        picture->region = develop_whole(settings);
    }
    unsigned passes = develop_passes(settings, picture->format) | picture->extra_passes;
    SnapshotSpan span = passes & PASS_MOTION ? SNAPSHOT_SHUTTER_AND_NEXT : SNAPSHOT_SHUTTER;
    if (!engine_may_go_on(pipeline->engine, error)) {
        return false;
    }
    picture->snapshot = snapshot_take(pipeline->evaluator, picture->frame, span, error);
    return picture->snapshot != NULL;
}

Snapshot *frame_pipeline_take_instant(FramePipeline *pipeline, double frame, tw_error *error)
{
    return engine_may_go_on(pipeline->engine, error)
               ? snapshot_take(pipeline->evaluator, frame, SNAPSHOT_INSTANT, error)
               : NULL;
}

static bool watch_drawing(void *user, double share)
{
    const ProgressCallback *watch = user;
    return engine_may_go_on(watch->engine, NULL) && (!watch->progress || watch->progress(watch->user, share));
}

bool frame_pipeline_draw(FramePipeline *pipeline, PipelineFrame *picture, RenderProgress *progress,
                         void *user, tw_error *error)
{
    const Engine *engine = pipeline->engine;
    const RenderSettings *settings = &picture->snapshot->pose->parts.settings.render;
    Region region = develop_film_region(settings, picture->region);
    unsigned passes = develop_passes(settings, picture->format) | picture->extra_passes;
    if (!film_create(&picture->film, region, passes, error)) {
        return false;
    }
    if (region.width == 0 || region.height == 0) {
        return true;
    }
    if (!pipeline->renderer) {
        pipeline->renderer = renderer_create(pipeline->scene, engine->options.isa, engine->pool, error);
    }
    ProgressCallback watch = {engine, progress, user};
    return pipeline->renderer &&
           renderer_draw(pipeline->renderer, picture->snapshot, &picture->film, watch_drawing, &watch, error);
}

bool frame_pipeline_develop(const FramePipeline *pipeline, PipelineFrame *picture, tw_error *error)
{
    const DevelopJob job = {
        .film = &picture->film,
        .pose = picture->snapshot->pose,
        .wanted = picture->region,
        .format = picture->format,
        .isa = pipeline->engine->options.isa,
        .pool = pipeline->engine->pool,
    };
    return develop(&job, &picture->image, error);
}

bool frame_pipeline_render_frame(FramePipeline *pipeline, PipelineFrame *picture, tw_error *error)
{
    return frame_pipeline_evaluate(pipeline, picture, error) &&
           frame_pipeline_draw(pipeline, picture, NULL, NULL, error) &&
           frame_pipeline_develop(pipeline, picture, error);
}

RenderStats frame_pipeline_stats(const FramePipeline *pipeline)
{
    return pipeline->renderer ? renderer_stats(pipeline->renderer) : (RenderStats){0};
}

void pipeline_frame_free(PipelineFrame *picture)
{
    if (picture->snapshot) {
        snapshot_destroy(picture->snapshot);
        picture->snapshot = NULL;
    }
    film_free(&picture->film);
    image_free(&picture->image);
}
