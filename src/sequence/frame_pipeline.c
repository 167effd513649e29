/* Makes pictures of one scene in three steps: evaluate, draw and develop. */
#include "sequence/frame_pipeline.h"

#include <pthread.h>

#include "blender/exported_frames.h"
#include "denoise/denoise.h"
#include "denoise/steady.h"
#include "develop/develop.h"
#include "render/film/region.h"
#include "sequence/fingerprint.h"

/* What draws one film at a time. Its parts are made on need, so that checking frames makes none. */
typedef struct FilmDrawer {
    Renderer *renderer;
    Denoiser *denoiser;
    struct FilmDrawer *next;
} FilmDrawer;

struct FramePipeline {
    const Scene *scene;
    const Engine *engine;
    Evaluator *evaluator;
    SceneHasher *hasher; /* made for the first steady picture */
    pthread_mutex_t lock;
    FilmDrawer *idle_drawers; /* the last that was used comes first */
    FilmOwner owner;
    RecentFilms *recent;
    RecentFilms own_recent;
};

typedef struct {
    const Engine *engine;
    RenderProgress *progress;
    void *user;
    int done; /* films */
    int count;
} ProgressCallback;

FramePipeline *frame_pipeline_create(const Scene *scene, const Engine *engine, tw_error *error)
{
    FramePipeline *pipeline = NEW(FramePipeline, 1);
    if (!pipeline) {
        (void)fail_memory(error);
        return NULL;
    }
    *pipeline = (FramePipeline){.scene = scene, .engine = engine, .recent = &pipeline->own_recent};
    pipeline->evaluator = evaluator_create(scene, &engine->options, engine->pool, error);
    if (!pipeline->evaluator) {
        free(pipeline);
        return NULL;
    }
    pthread_mutex_init(&pipeline->lock, NULL);
    return pipeline;
}

void frame_pipeline_destroy(FramePipeline *pipeline)
{
    if (!pipeline) {
        return;
    }
    recent_films_free(&pipeline->own_recent);
    while (pipeline->idle_drawers) {
        FilmDrawer *drawer = pipeline->idle_drawers;
        pipeline->idle_drawers = drawer->next;
        renderer_destroy(drawer->renderer);
        denoiser_destroy(drawer->denoiser);
        free(drawer);
    }
    scene_hasher_destroy(pipeline->hasher);
    evaluator_destroy(pipeline->evaluator);
    pthread_mutex_destroy(&pipeline->lock);
    free(pipeline);
}

void frame_pipeline_join(FramePipeline *pipeline, FilmOwner owner, RecentFilms *recent)
{
    pipeline->owner = owner;
    pipeline->recent = recent;
}

static Snapshot *take(FramePipeline *pipeline, double frame, SnapshotSpan span, tw_error *error)
{
    return engine_may_go_on(pipeline->engine, error) ? snapshot_take(pipeline->evaluator, frame, span, error)
                                                     : NULL;
}

static bool evaluate_shared(SharedFilm *film, double frame, tw_error *error)
{
    FramePipeline *pipeline = film->request.pipeline;
    if (!exported_frames_check(pipeline->scene, (tw_frames){&frame, 1}, error)) {
        return false;
    }
    pipeline->hasher = pipeline->hasher ? pipeline->hasher : scene_hasher_create(pipeline->scene, error);
    film->snapshot = pipeline->hasher ? take(pipeline, frame, SNAPSHOT_SHUTTER_AND_NEXT, error) : NULL;
    if (!film->snapshot) {
        return false;
    }
    Snapshot timeless = *film->snapshot;
    timeless.frame = 0;
    timeless.next = NULL;
    Pool *pool = pipeline->engine->pool;
    ImageFormat format = film->request.format;
    return fingerprint_frame(pipeline->hasher, &timeless, format, pool, &film->state, error) &&
           fingerprint_frame(pipeline->hasher, film->snapshot, format, pool, &film->fingerprint, error);
}

static FilmRequest request_for(FramePipeline *pipeline, const PipelineFrame *picture)
{
    const RenderSettings *settings = &pipeline->scene->parts.settings.render;
    return (FilmRequest){.region = develop_film_region(settings, picture->region),
                         .passes = develop_passes(settings, picture->format) | picture->extra_passes,
                         .format = picture->format,
                         .range = &pipeline->scene->parts.settings.frames,
                         .pipeline = pipeline,
                         .evaluate = evaluate_shared,
                         .owner = pipeline->owner};
}

bool frame_pipeline_evaluate(FramePipeline *pipeline, PipelineFrame *picture, tw_error *error)
{
    const RenderSettings *settings = &pipeline->scene->parts.settings.render;
    if (picture->region.width == 0) {
        picture->region = develop_whole(settings);
    }
    const FilmRequest request = request_for(pipeline, picture);
    if (!render_is_steady(settings)) {
        SnapshotSpan span = request.passes & PASS_MOTION ? SNAPSHOT_SHUTTER_AND_NEXT : SNAPSHOT_SHUTTER;
        picture->snapshot = take(pipeline, picture->frame, span, error);
    } else if (steady_window_open(&picture->window, pipeline->recent, picture->frame, &request, error)) {
        picture->snapshot = picture->window.films[picture->window.own]->snapshot;
    }
    return picture->snapshot != NULL;
}

Snapshot *frame_pipeline_take_instant(FramePipeline *pipeline, double frame, tw_error *error)
{
    return take(pipeline, frame, SNAPSHOT_INSTANT, error);
}

void pipeline_frame_reserve(PipelineFrame *picture)
{
    for (int i = 0; !picture->has_reserved && i < picture->window.count; i++) {
        picture->is_to_draw[i] = !atomic_exchange(&picture->window.films[i]->is_reserved, true);
    }
    picture->has_reserved = true;
}

static bool watch_drawing(void *user, double share)
{
    const ProgressCallback *watch = user;
    return engine_may_go_on(watch->engine, NULL) &&
           (!watch->progress || watch->progress(watch->user, (watch->done + share) / watch->count));
}

/* NULL when memory runs out. */
static FilmDrawer *take_drawer(FramePipeline *pipeline)
{
    pthread_mutex_lock(&pipeline->lock);
    FilmDrawer *drawer = pipeline->idle_drawers;
    pipeline->idle_drawers = drawer ? drawer->next : NULL;
    pthread_mutex_unlock(&pipeline->lock);
    return drawer ? drawer : NEW(FilmDrawer, 1);
}

static void return_drawer(FramePipeline *pipeline, FilmDrawer *drawer)
{
    pthread_mutex_lock(&pipeline->lock);
    drawer->next = pipeline->idle_drawers;
    pipeline->idle_drawers = drawer;
    pthread_mutex_unlock(&pipeline->lock);
}

static bool equip(FilmDrawer *drawer, const FramePipeline *pipeline, bool denoises, tw_error *error)
{
    const Engine *engine = pipeline->engine;
    if (!drawer->renderer) {
        drawer->renderer = renderer_create(pipeline->scene, engine->options.isa, engine->pool, error);
    }
    if (drawer->renderer && denoises && !drawer->denoiser) {
        drawer->denoiser = denoiser_create(engine->options.isa, engine->pool, error);
    }
    return drawer->renderer && (!denoises || drawer->denoiser);
}

/* `noise` may be NULL. */
static bool draw_film(const FilmRequest *request, const Snapshot *snapshot, Film *film, ResidualNoise *noise,
                      ProgressCallback *watch, tw_error *error)
{
    if (!film_create(film, request->region, request->passes & ~(unsigned)PASS_LAYERS, error)) {
        return false;
    }
    if (request->region.width == 0 || request->region.height == 0) {
        return true;
    }
    FilmDrawer *drawer = take_drawer(request->pipeline);
    if (!drawer) {
        return fail_memory(error);
    }
    const RenderSettings *settings = &snapshot->pose->parts.settings.render;
    const DenoiseJob job = {film, develop_gain(&settings->output), noise};
    bool ok =
        equip(drawer, request->pipeline, settings->denoise, error) &&
        (settings->denoise
             ? denoiser_draw(drawer->denoiser, drawer->renderer, snapshot, job, watch_drawing, watch, error)
             : renderer_draw(drawer->renderer, snapshot, film, watch_drawing, watch, error));
    return_drawer(request->pipeline, drawer);
    return ok;
}

static bool draw_shared(SharedFilm *shared, ProgressCallback *watch, tw_error *error)
{
    Region region = shared->request.region;
    shared->noise = memory_new_unset((size_t)region.width * (size_t)region.height, sizeof(ResidualNoise));
    return shared->noise
               ? draw_film(&shared->request, shared->snapshot, &shared->film, shared->noise, watch, error)
               : fail_memory(error);
}

bool frame_pipeline_draw(FramePipeline *pipeline, PipelineFrame *picture, RenderProgress *progress,
                         void *user, tw_error *error)
{
    ProgressCallback watch = {pipeline->engine, progress, user, 0, picture->window.count == 0};
    if (picture->window.count == 0) {
        const FilmRequest request = request_for(pipeline, picture);
        return draw_film(&request, picture->snapshot, &picture->film, NULL, &watch, error);
    }
    pipeline_frame_reserve(picture);
    for (int i = 0; i < picture->window.count; i++) {
        watch.count += picture->is_to_draw[i];
    }
    for (int i = 0; i < picture->window.count; i++) {
        if (picture->is_to_draw[i] && !draw_shared(picture->window.films[i], &watch, error)) {
            return false;
        }
        watch.done += picture->is_to_draw[i];
        picture->is_to_draw[i] = false;
    }
    return true;
}

static bool blend_window(PipelineFrame *picture, Pool *pool, tw_error *error)
{
    const SteadyWindow *window = &picture->window;
    const RenderSettings *settings = &picture->snapshot->pose->parts.settings.render;
    SteadyJob job = {.count = window->count,
                     .own = window->own,
                     .whole = develop_border(settings),
                     .wanted = region_overlap(picture->region, develop_border(settings)),
                     .gain = develop_gain(&settings->output)};
    for (int i = 0; i < window->count; i++) {
        job.sources[i] =
            (SteadySource){&window->films[i]->film, window->films[i]->noise,
                           hash_equal(window->films[i]->state, window->films[window->own]->state)};
    }
    Film *film = &picture->film;
    *film = window->films[window->own]->film;
    film->color = memory_new_unset((size_t)film->region.width * (size_t)film->region.height, sizeof(Vec4));
    if (!film->color) {
        return fail_memory(error);
    }
    steady_blend(&job, pool, film->color);
    return true;
}

bool frame_pipeline_develop(const FramePipeline *pipeline, PipelineFrame *picture, tw_error *error)
{
    const DevelopJob job = {
        .film = &picture->film,
        .pose = picture->snapshot->pose,
        .wanted = picture->region,
        .format = picture->format,
        .pool = pipeline->engine->pool,
    };
    return (picture->window.count == 0 || picture->film.color || blend_window(picture, job.pool, error)) &&
           develop(&job, &picture->image, error);
}

bool frame_pipeline_render_frame(FramePipeline *pipeline, PipelineFrame *picture, tw_error *error)
{
    return frame_pipeline_evaluate(pipeline, picture, error) &&
           frame_pipeline_draw(pipeline, picture, NULL, NULL, error) &&
           frame_pipeline_develop(pipeline, picture, error);
}

RenderStats frame_pipeline_stats(const FramePipeline *pipeline)
{
    RenderStats stats = {0};
    for (const FilmDrawer *drawer = pipeline->idle_drawers; drawer; drawer = drawer->next) {
        if (drawer->renderer) {
            render_stats_add(&stats, renderer_stats(drawer->renderer));
        }
    }
    return stats;
}

void pipeline_frame_keep_image(PipelineFrame *picture)
{
    for (int i = 0; i < picture->window.count; i++) {
        if (picture->is_to_draw[i]) {
            shared_film_reset(picture->window.films[i]);
        }
    }
    if (picture->window.count > 0) {
        picture->film = (Film){.color = picture->film.color};
    } else {
        snapshot_destroy(picture->snapshot);
    }
    picture->snapshot = NULL;
    film_free(&picture->film);
    steady_window_close(&picture->window);
}

void pipeline_frame_free(PipelineFrame *picture)
{
    pipeline_frame_keep_image(picture);
    image_free(&picture->image);
}
