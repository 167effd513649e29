/* A batch: as many paths as stay in the cache, which one thread moves through the stages together. */
#ifndef RENDER_INTEGRATOR_BATCH_H
#define RENDER_INTEGRATOR_BATCH_H

#include <stdalign.h>

#include "render/film/film.h"
#include "render/frame.h"

enum {
    TILE_SIDE = 16,
    TILE_PIXELS = TILE_SIDE * TILE_SIDE,
    BATCH_SIZE = 1024,
    BATCH_ROOM = BATCH_SIZE + MOST_LANES,
    PATH_WORDS = 21,
    HISTORY_WORDS = 3,
    SHADOW_WORDS = 12,
    WALK_WORDS = 31
};

/* One word for each sample or ray. */
typedef float BatchColumn[BATCH_ROOM];

typedef enum {
    SHADOWS_DISTANT, /* towards suns and the sky */
    SHADOWS_LOCAL,
    SHADOWS_VOLUME_LIGHT, /* towards fire */
    SHADOW_QUEUES
} ShadowQueue;

typedef struct {
    uint64_t camera;
    uint64_t bounce;
    uint64_t shadow;
} RayCounts;

typedef struct Compositing Compositing;

typedef struct {
    /* What came out: a pixel's samples lie side by side. */
    alignas(64) BatchColumn light[3];
    BatchColumn coverage; /* 1 where the camera ray met something */
    BatchColumn albedo[3];
    BatchColumn normal[3];

    /* For PASS_LAYERS: two parts of `light`, and the fields of a GuideFeatures. */
    BatchColumn seen[3];
    BatchColumn direct[3];
    BatchColumn open[LIT_LAYERS][3];
    BatchColumn reflectance[4];

    /* Where the camera ray met a shadow catcher, `light` is the light that fell there. */
    BatchColumn caught;
    BatchColumn open_light; /* its sum over the colours, had nothing been in the way */
    BatchColumn backdrop[3];

    BatchColumn paths[PATH_WORDS + HISTORY_WORDS];
    BatchColumn shadows[SHADOW_QUEUES][SHADOW_WORDS];
    int32_t hit_shapes[BATCH_ROOM]; /* of the queue that was traced last */
    int32_t hit_primitives[BATCH_ROOM];
    BatchColumn hit_distances;
    BatchColumn entries[PATH_WORDS + HISTORY_WORDS]; /* the paths that went under a surface */
    BatchColumn walks[WALK_WORDS];
    int entry_count;
    int path_count;
    int shadow_counts[SHADOW_QUEUES];
    RayCounts rays;           /* over the batch's life */
    Compositing *compositing; /* owned; NULL until a frame has PASS_COMPOSITING */

    /* The paths that have scattered in volumes wait here while the others are shaded. */
    int scattered_count;
    alignas(64) BatchColumn scattered[PATH_WORDS + HISTORY_WORDS];
    BatchColumn volume_depth; /* how often each sample's path has done so */
} Batch;

/* Some samples of some pixels of one tile: no more than BATCH_SIZE together. */
typedef struct {
    int tile_x; /* of its top left pixel */
    int tile_y;
    uint64_t key;
    const int32_t *pixels; /* places in the tile, in Z order */
    int pixel_count;
    int first_sample;
    int sample_count;
    int most_samples;       /* that a pixel will get */
    PilotPath *pilot_paths; /* one for each sample in a pilot pass, and otherwise NULL */
} BatchRequest;

/* The column of the pixel at a place in Z order. The row is that of half the place. Works on lanes too. */
#define Z_ORDER_COLUMN(place) (((place)&1) | ((place) >> 1 & 2) | ((place) >> 2 & 4) | ((place) >> 3 & 8))

DECLARE_KERNEL(void, batch_trace, (Batch * batch, const RenderFrame *frame, const BatchRequest *order));

/* What the centre of a pixel shows in the middle of the shutter. */
typedef struct {
    int32_t object; /* NONE for the sky */
    int32_t primitive;
    Vec2 barycentric;
    Vec3 position; /* for the sky, a direction */
    Vec2 uv;
} PixelProbe;

/* Fills in a tile's probes, row by row. */
DECLARE_KERNEL(void, probe_tile,
               (const RenderFrame *frame, int tile_x, int tile_y, PixelProbe probes[TILE_PIXELS]));

#endif
