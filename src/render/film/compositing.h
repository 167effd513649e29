/* The passes for compositing that are gathered sample by sample: the parts of the light, and Cryptomatte.
 *
 * A path's light is divided by what its first scattering was. The stages note the shares of the lobes when a
 * path or a shadow ray leaves the first surface. Light for which none were noted was scattered by a volume,
 * so whatever reaches the picture reaches some pass too. */
#ifndef RENDER_FILM_COMPOSITING_H
#define RENDER_FILM_COMPOSITING_H

#include "render/film/cryptomatte.h"
#include "render/integrator/batch.h"

/* Of the light in each colour, by ScatteringKind. They add up to 1, or are all 0. */
typedef struct {
    Vec3 of[SURFACE_SCATTERING_KINDS];
} LobeShares;

typedef struct {
    Vec3 light[LIGHT_PASS_COUNT];
    LobeShares shares;         /* of the path's first scattering */
    uint32_t ids[MATTE_KINDS]; /* of what the camera ray met; 0 for nothing */
} CompositingSample;

typedef struct {
    double light[LIGHT_PASS_COUNT][3];
    int camera_rays; /* guide rays too */
    MatteTally tallies[MATTE_KINDS];
} CompositingPixel;

/* For each kind, the id of each node or material; NULL for a kind that is off. */
typedef struct {
    const uint32_t *of[MATTE_KINDS];
} MatteIds;

/* One thread's share. */
struct Compositing {
    MatteIds ids;
    CompositingSample samples[BATCH_ROOM];
    LobeShares shadows[SHADOW_QUEUES][BATCH_ROOM]; /* beside the rays that leave first surfaces */
    CompositingPixel pixels[TILE_PIXELS];          /* row by row */
};

bool matte_ids_make(MatteIds *ids, const Parts *parts, unsigned passes, Arena *arena);

/* Readies a batch for a tile, if the passes need it. False when memory runs out. */
bool compositing_attach(Batch *batch, unsigned passes, MatteIds ids);

void compositing_begin_batch(Compositing *compositing, int samples);

/* What the camera ray of a sample met. */
void compositing_note_hit(Compositing *compositing, int32_t sample, int32_t node, int32_t material);

/* Light that was scattered once or more on its way to a sample. */
void compositing_add_scattered(CompositingSample *sample, Vec3 light, const LobeShares *shares,
                               bool is_direct);

/* Sums some samples of the batch that was just traced into a pixel of the tile. */
void compositing_add_samples(const RenderFrame *frame, const Batch *batch, int pixel, int first, int count);

/* Writes a pixel of the tile to pixel `at` of the film. `backdrop` is what its shadow catchers show. */
void compositing_write(const Compositing *compositing, int pixel, int samples, Vec3 backdrop, Film *film,
                       size_t at);

#endif
