/* The path tracer's frame: prepare what changed, then trace the tiles on all threads. */
#include "render/renderer.h"

#include <pthread.h>
#include <stdatomic.h>
#include <string.h>

#include "math/random.h"
#include "render/tile.h"

struct Renderer {
    Isa isa;
    Pool *pool;
    Tables tables;
    Mipmaps mipmaps;
    SkyMap sky_map;
    Geometry geometry;
    RenderStats stats;
    Batch *batches[]; /* one for each thread, made when it first has work */
};

/* One call of renderer_draw(). */
typedef struct {
    Renderer *renderer;
    Shot shot;
    Film *film;
    int first_column; /* of tiles */
    int first_row;
    int columns;
    size_t tile_count;

    RenderProgress *progress;
    void *user;
    pthread_mutex_t reporting;
    atomic_uint_least64_t done; /* in 1 / TILE_STEPS of a tile */
    atomic_int status;          /* a tw_status */
} Drawing;

#define TILE_STEPS 0x1p24

typedef struct {
    Renderer *renderer;
    const Scene *scene;
    tw_error errors[3];
} Start;

static void start_part(void *context, size_t part, int worker)
{
    (void)worker;
    Start *start = context;
    Renderer *renderer = start->renderer;
    if (part == 0) {
        (void)geometry_create(&renderer->geometry, renderer->isa, pool_size(renderer->pool),
                              &start->errors[part]);
        tables_fill(&renderer->tables, renderer->isa);
    } else if (part == 1) {
        (void)sky_map_create(&renderer->sky_map, start->scene, renderer->pool, &start->errors[part]);
    } else {
        (void)mipmaps_create(&renderer->mipmaps, start->scene, renderer->pool, &start->errors[part]);
    }
}

Renderer *renderer_create(const Scene *scene, Isa isa, Pool *pool, tw_error *error)
{
    Renderer *renderer = memory_new(1, sizeof(Renderer) + (size_t)pool_size(pool) * sizeof(Batch *));
    if (!renderer) {
        (void)fail_memory(error);
        return NULL;
    }
    renderer->isa = isa_choose(isa);
    renderer->pool = pool;
    double began = clock_seconds();
    Start start = {.renderer = renderer, .scene = scene};
    pool_for(pool, COUNT_OF(start.errors), start_part, &start);
    renderer->stats.texture_seconds = clock_seconds() - began;
    for (size_t i = 0; i < COUNT_OF(start.errors); i++) {
        if (start.errors[i].status != TW_OK) {
            *error = start.errors[i];
            renderer_destroy(renderer);
            return NULL;
        }
    }
    return renderer;
}

void renderer_destroy(Renderer *renderer)
{
    if (!renderer) {
        return;
    }
    for (int i = 0; i < pool_size(renderer->pool); i++) {
        free(renderer->batches[i]);
    }
    geometry_free(&renderer->geometry);
    sky_map_free(&renderer->sky_map);
    mipmaps_free(&renderer->mipmaps);
    free(renderer);
}

RenderStats renderer_stats(const Renderer *renderer)
{
    RenderStats stats = renderer->stats;
    for (int i = 0; i < pool_size(renderer->pool); i++) {
        if (renderer->batches[i]) {
            stats.camera_rays += renderer->batches[i]->rays.camera;
            stats.bounce_rays += renderer->batches[i]->rays.bounce;
            stats.shadow_rays += renderer->batches[i]->rays.shadow;
        }
    }
    return stats;
}

static void aim(Shot *shot)
{
    const Snapshot *snapshot = shot->snapshot;
    int32_t camera = shot->settings->camera;
    shot->view_count = 1;
    for (int moment = 0; moment < snapshot->moment_count; moment++) {
        shot->views[moment] = view_of(snapshot->moments[moment], camera);
        if (!hash_equal(hash_bytes(&shot->views[moment], sizeof(View)),
                        hash_bytes(&shot->views[0], sizeof(View)))) {
            shot->view_count = snapshot->moment_count;
        }
    }
    if (snapshot->next) {
        shot->next_view = view_of(snapshot->next, camera);
    }

    /* Samples already average over a pixel, so a texture is blurred only over the gaps between them. */
    const float LEAST_BLUR = 0.125f;
    const View *view = &shot->views[shot->view_count / 2];
    float pixels = clamp_float(2 / sqrtf((float)shot->settings->samples), LEAST_BLUR, 1);
    float height = view->type == CAMERA_EQUIRECTANGULAR ? PI_F : 2 * view->half_size.y;
    *(view->type == CAMERA_ORTHOGRAPHIC ? &shot->blur_width : &shot->blur_angle) =
        pixels * height / view->resolution.y;
}

static bool prepare(Renderer *renderer, Shot *shot, Arena *arena, tw_error *error)
{
    const Snapshot *snapshot = shot->snapshot;
    if (shot->settings->camera == NONE) {
        return fail_in(error, snapshot->pose->scene->path, "the scene has no camera");
    }
    double frame = snapshot->frame + 0.0; /* frame −0 is frame 0 */
    uint64_t frame_bits = 0;
    memcpy(&frame_bits, &frame, sizeof frame_bits);
    shot->key = random_key(random_key(0, (uint32_t)shot->settings->seed), frame_bits);
    shot->sky = sky_of(&snapshot->pose->parts.settings.world, &renderer->sky_map);
    aim(shot);
    if (!palette_build(&shot->palette, &snapshot->pose->parts, &renderer->mipmaps, arena)) {
        return fail_memory(error);
    }
    if (!geometry_update(&renderer->geometry, snapshot, &shot->palette, arena, renderer->pool, error)) {
        return false;
    }
    return lights_build(&shot->lights, snapshot, &renderer->geometry, &shot->palette, arena) ||
           fail_memory(error);
}

/* A thread that finds another reporting goes on without waiting. */
static bool note_progress(void *context, double share)
{
    Drawing *drawing = context;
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
    Drawing *drawing = context;
    Batch **batch = &drawing->renderer->batches[worker];
    *batch = *batch ? *batch : memory_new_aligned(1, sizeof(Batch));
    if (!*batch) {
        drawing->status = TW_SYSTEM;
    } else if (drawing->status == TW_OK) {
        int column = drawing->first_column + (int)(index % (size_t)drawing->columns);
        int row = drawing->first_row + (int)(index / (size_t)drawing->columns);
        tile_render(&drawing->shot, *batch, column * TILE_SIDE, row * TILE_SIDE, drawing->film, note_progress,
                    drawing);
    }
}

static bool draw_tiles(Drawing *drawing, tw_error *error)
{
    Region region = drawing->film->region;
    drawing->first_column = region.x / TILE_SIDE;
    drawing->first_row = region.y / TILE_SIDE;
    drawing->columns = (region.x + region.width - 1) / TILE_SIDE - drawing->first_column + 1;
    int rows = (region.y + region.height - 1) / TILE_SIDE - drawing->first_row + 1;
    drawing->tile_count = (size_t)drawing->columns * (size_t)rows;
    pthread_mutex_init(&drawing->reporting, NULL);
    pool_for(drawing->renderer->pool, drawing->tile_count, draw_tile, drawing);
    pthread_mutex_destroy(&drawing->reporting);
    if (drawing->status == TW_SYSTEM) {
        return fail_memory(error);
    }
    return drawing->status == TW_OK || fail_with(error, TW_CANCELLED, "cancelled");
}

bool renderer_draw(Renderer *renderer, const Snapshot *snapshot, Film *film, RenderProgress *progress,
                   void *user, tw_error *error)
{
    if (film->region.width <= 0 || film->region.height <= 0) {
        return true;
    }
    Drawing drawing = {.renderer = renderer,
                       .shot = {.snapshot = snapshot,
                                .settings = &snapshot->pose->parts.settings.render,
                                .tables = &renderer->tables,
                                .geometry = &renderer->geometry,
                                .isa = renderer->isa,
                                .passes = film->passes},
                       .film = film,
                       .progress = progress,
                       .user = user};
    Arena arena = {0};
    FloatMode mode = float_mode_enter();
    double began = clock_seconds();
    bool ok = prepare(renderer, &drawing.shot, &arena, error);
    double prepared = clock_seconds();
    ok = ok && draw_tiles(&drawing, error);
    renderer->stats.build_seconds += prepared - began;
    renderer->stats.trace_seconds += clock_seconds() - prepared;
    float_mode_leave(mode);
    arena_free(&arena);
    return ok;
}
