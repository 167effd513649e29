/* The path tracer: a snapshot in, a film out. */
#ifndef RENDER_RENDERER_H
#define RENDER_RENDERER_H

#include "render/film/film.h"
#include "simulate/snapshot.h"

/* Sums over all that a renderer has drawn. */
typedef struct {
    double texture_seconds; /* decoding images and preparing the sky */
    double build_seconds;   /* geometry, acceleration structures and lights */
    double trace_seconds;   /* tracing and shading */
    double band_seconds;    /* in the hands of FilmBands */
    uint64_t camera_rays;
    uint64_t bounce_rays;
    uint64_t shadow_rays;
} RenderStats;

/* Told the share that is done, from any of the pool's threads but never from two at once. False cancels. */
typedef bool RenderProgress(void *user, double share);

/* Keeps what frames of one scene share. What it drew before never changes a picture. */
typedef struct Renderer Renderer;

Renderer *renderer_create(const Scene *scene, Isa isa, Pool *pool, tw_error *error);
void renderer_destroy(Renderer *renderer);

/* Fills the film's region and passes, with the same values as those pixels have in a whole picture. The
 * motion pass needs SNAPSHOT_SHUTTER_AND_NEXT. `progress` may be NULL. */
bool renderer_draw(Renderer *renderer, const Snapshot *snapshot, Film *film, RenderProgress *progress,
                   void *user, tw_error *error);

/* Takes a film's layers band by band, so that they need not all exist at once. */
typedef struct {
    int rows; /* whole tiles. The first band is counted from the top of the tiles that hold the film's first
                 row */
    void (*take)(void *user, int end); /* the film's rows above `end` are drawn */
    void *user;
} FilmBands;

/* As renderer_draw(), for a film whose `layers` have room for one band. */
bool renderer_draw_bands(Renderer *renderer, const Snapshot *snapshot, Film *film, const FilmBands *bands,
                         RenderProgress *progress, void *user, tw_error *error);

RenderStats renderer_stats(const Renderer *renderer);
void render_stats_add(RenderStats *total, RenderStats more);

#endif
