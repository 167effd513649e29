/* Makes pictures of one scene in three steps: evaluate, draw and develop. */
#include "sequence/producer.h"

#include "render/develop.h"

struct Producer {
    const Scene *scene;
    const Engine *engine;
    Evaluator *evaluator;
    Renderer *renderer; /* made for the first frame that is drawn, so that checking frames needs none */
};

typedef struct {
    const Engine *engine;
    RenderProgress *progress;
    void *user;
} Watch;

Producer *producer_create(const Scene *scene, const Engine *engine, tw_error *error)
{
    Producer *producer = NEW(Producer, 1);
    if (!producer) {
        (void)fail_memory(error);
        return NULL;
    }
    *producer = (Producer){.scene = scene, .engine = engine};
    producer->evaluator = evaluator_create(scene, &engine->options, engine->pool, error);
    if (!producer->evaluator) {
        free(producer);
        return NULL;
    }
    return producer;
}

void producer_destroy(Producer *producer)
{
    if (!producer) {
        return;
    }
    if (producer->renderer) {
        renderer_destroy(producer->renderer);
    }
    evaluator_destroy(producer->evaluator);
    free(producer);
}

bool producer_evaluate(Producer *producer, Exposure *exposure, tw_error *error)
{
    const RenderSettings *settings = &producer->scene->parts.settings.render;
    if (exposure->region.width == 0) {
        exposure->region = develop_whole(settings);
    }
    unsigned passes = develop_passes(settings, exposure->format) | exposure->extra_passes;
    SnapshotSpan span = passes & PASS_MOTION ? SNAPSHOT_SHUTTER_AND_NEXT : SNAPSHOT_SHUTTER;
    if (!engine_may_go_on(producer->engine, error)) {
        return false;
    }
    exposure->snapshot = snapshot_take(producer->evaluator, exposure->frame, span, error);
    return exposure->snapshot != NULL;
}

static bool watch_drawing(void *user, double share)
{
    const Watch *watch = user;
    return engine_may_go_on(watch->engine, NULL) && (!watch->progress || watch->progress(watch->user, share));
}

bool producer_draw(Producer *producer, Exposure *exposure, RenderProgress *progress, void *user,
                   tw_error *error)
{
    const Engine *engine = producer->engine;
    const RenderSettings *settings = &exposure->snapshot->pose->parts.settings.render;
    Region region = develop_film_region(settings, exposure->region);
    unsigned passes = develop_passes(settings, exposure->format) | exposure->extra_passes;
    if (!film_create(&exposure->film, region, passes, error)) {
        return false;
    }
    if (region.width == 0 || region.height == 0) {
        return true;
    }
    if (!producer->renderer) {
        producer->renderer = renderer_create(producer->scene, engine->options.isa, engine->pool, error);
    }
    Watch watch = {engine, progress, user};
    return producer->renderer && renderer_draw(producer->renderer, exposure->snapshot, &exposure->film,
                                               watch_drawing, &watch, error);
}

bool producer_develop(const Producer *producer, Exposure *exposure, tw_error *error)
{
    const DevelopJob job = {
        .film = &exposure->film,
        .pose = exposure->snapshot->pose,
        .wanted = exposure->region,
        .format = exposure->format,
        .isa = producer->engine->options.isa,
        .pool = producer->engine->pool,
    };
    return develop(&job, &exposure->image, error);
}

bool producer_expose(Producer *producer, Exposure *exposure, tw_error *error)
{
    return producer_evaluate(producer, exposure, error) &&
           producer_draw(producer, exposure, NULL, NULL, error) &&
           producer_develop(producer, exposure, error);
}

RenderStats producer_stats(const Producer *producer)
{
    return producer->renderer ? renderer_stats(producer->renderer) : (RenderStats){0};
}

void exposure_free(Exposure *exposure)
{
    if (exposure->snapshot) {
        snapshot_destroy(exposure->snapshot);
        exposure->snapshot = NULL;
    }
    film_free(&exposure->film);
    image_free(&exposure->image);
}
