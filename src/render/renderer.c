/* The path tracer's frame: prepare what changed, then trace the tiles on all threads. */
#include "render/renderer.h"

#include <pthread.h>
#include <stdatomic.h>

#include "base/integer.h"
#include "render/film/compositing.h"
#include "render/integrator/tile.h"

struct Renderer {
    RenderCache cache;
    RenderStats stats;
    Batch *batches[]; /* one for each thread, made when it first has work */
};

/* One call of renderer_draw(). */
typedef struct {
    Renderer *renderer;
    RenderFrame frame;
    MatteIds matte_ids;
    Film *film;
    int first_column; /* of tiles */
    int first_row;    /* of the band in hand */
    int columns;
    size_t tile_count;

    RenderProgress *progress;
    void *user;
    pthread_mutex_t reporting;
    atomic_uint_least64_t done; /* in 1 / TILE_STEPS of a tile */
    atomic_int status;          /* a tw_status */
} RenderJob;

#define TILE_STEPS 0x1p24

Renderer *renderer_create(const Scene *scene, Isa isa, Pool *pool, tw_error *error)
{
    Renderer *renderer = memory_new(1, sizeof(Renderer) + (size_t)pool_size(pool) * sizeof(Batch *));
    if (!renderer) {
        (void)fail_memory(error);
        return NULL;
    }
    double began = clock_seconds();
    if (!render_cache_create(&renderer->cache, scene, isa, pool, error)) {
        renderer_destroy(renderer);
        return NULL;
    }
    renderer->stats.texture_seconds = clock_seconds() - began;
    return renderer;
}

void renderer_destroy(Renderer *renderer)
{
    if (!renderer) {
        return;
    }
    for (int i = 0; i < pool_size(renderer->cache.pool); i++) {
        free(renderer->batches[i] ? renderer->batches[i]->compositing : NULL);
        free(renderer->batches[i]);
    }
    render_cache_free(&renderer->cache);
    free(renderer);
}

RenderStats renderer_stats(const Renderer *renderer)
{
    RenderStats stats = renderer->stats;
    for (int i = 0; i < pool_size(renderer->cache.pool); i++) {
        if (renderer->batches[i]) {
            stats.camera_rays += renderer->batches[i]->rays.camera;
            stats.bounce_rays += renderer->batches[i]->rays.bounce;
            stats.shadow_rays += renderer->batches[i]->rays.shadow;
        }
    }
    return stats;
}

void render_stats_add(RenderStats *total, RenderStats more)
{
    total->texture_seconds += more.texture_seconds;
    total->build_seconds += more.build_seconds;
    total->trace_seconds += more.trace_seconds;
    total->band_seconds += more.band_seconds;
    total->camera_rays += more.camera_rays;
    total->bounce_rays += more.bounce_rays;
    total->shadow_rays += more.shadow_rays;
}

/* A thread that finds another reporting goes on without waiting. */
static bool note_progress(void *context, double share)
{
    RenderJob *drawing = context;
    if (drawing->progress) {
        atomic_fetch_add(&drawing->done, (uint64_t)(share * TILE_STEPS));
        if (pthread_mutex_trylock(&drawing->reporting) == 0) {
            double done = (double)drawing->done / TILE_STEPS / (double)drawing->tile_count;
            if (drawing->status == TW_OK && !drawing->progress(drawing->user, done)) {
                drawing->status = TW_CANCELLED;
            }
            pthread_mutex_unlock(&drawing->reporting);
        }
    }
    return drawing->status == TW_OK;
}

static void draw_tile(void *context, size_t index, int worker)
{
    RenderJob *drawing = context;
    Batch **batch = &drawing->renderer->batches[worker];
    *batch = *batch ? *batch : memory_new_aligned(1, sizeof(Batch));
    if (!*batch || !compositing_attach(*batch, drawing->frame.passes, drawing->matte_ids)) {
        drawing->status = TW_SYSTEM;
    } else if (drawing->status == TW_OK) {
        int column = drawing->first_column + (int)(index % (size_t)drawing->columns);
        int row = drawing->first_row + (int)(index / (size_t)drawing->columns);
        tile_render(&drawing->frame, *batch, column * TILE_SIDE, row * TILE_SIDE, drawing->film,
                    note_progress, drawing);
    }
}

/* Draws `rows` rows of tiles, and hands them over if there are bands. */
static void draw_band(RenderJob *drawing, int rows, const FilmBands *bands)
{
    Renderer *renderer = drawing->renderer;
    Region region = drawing->film->region;
    int top = max_int(drawing->first_row * TILE_SIDE - region.y, 0);
    drawing->film->layers_start = (size_t)top * (size_t)region.width;
    double began = clock_seconds();
    pool_for(renderer->cache.pool, (size_t)drawing->columns * (size_t)rows, draw_tile, drawing);
    double drawn = clock_seconds();
    drawing->first_row += rows;
    if (bands && drawing->status == TW_OK) {
        bands->take(bands->user, min_int(drawing->first_row * TILE_SIDE - region.y, region.height));
        renderer->stats.band_seconds += clock_seconds() - drawn;
    }
    renderer->stats.trace_seconds += drawn - began;
}

static bool draw_tiles(RenderJob *drawing, const FilmBands *bands, tw_error *error)
{
    Region region = drawing->film->region;
    drawing->first_column = region.x / TILE_SIDE;
    drawing->first_row = region.y / TILE_SIDE;
    drawing->columns = (region.x + region.width - 1) / TILE_SIDE - drawing->first_column + 1;
    int rows = (region.y + region.height - 1) / TILE_SIDE - drawing->first_row + 1;
    drawing->tile_count = (size_t)drawing->columns * (size_t)rows;
    pthread_mutex_init(&drawing->reporting, NULL);
    for (int count; rows > 0 && drawing->status == TW_OK; rows -= count) {
        count = bands ? min_int(bands->rows / TILE_SIDE, rows) : rows;
        draw_band(drawing, count, bands);
    }
    pthread_mutex_destroy(&drawing->reporting);
    if (drawing->status == TW_SYSTEM) {
        return fail_memory(error);
    }
    return drawing->status == TW_OK || fail_with(error, TW_CANCELLED, "cancelled");
}

bool renderer_draw(Renderer *renderer, const Snapshot *snapshot, Film *film, RenderProgress *progress,
                   void *user, tw_error *error)
{
    return renderer_draw_bands(renderer, snapshot, film, NULL, progress, user, error);
}

bool renderer_draw_bands(Renderer *renderer, const Snapshot *snapshot, Film *film, const FilmBands *bands,
                         RenderProgress *progress, void *user, tw_error *error)
{
    if (film->region.width <= 0 || film->region.height <= 0) {
        return true;
    }
    RenderJob drawing = {.renderer = renderer, .film = film, .progress = progress, .user = user};
    Arena arena = {0};
    FloatMode mode = float_mode_enter();
    double began = clock_seconds();
    bool ok = render_frame_prepare(&drawing.frame, &renderer->cache, snapshot, film->passes, &arena, error);
    ok = ok && (matte_ids_make(&drawing.matte_ids, &snapshot->pose->parts, film->passes, &arena) ||
                fail_memory(error));
    renderer->stats.build_seconds += clock_seconds() - began;
    ok = ok && draw_tiles(&drawing, bands, error);
    float_mode_leave(mode);
    arena_free(&arena);
    return ok;
}
