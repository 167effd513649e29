/* The denoiser, as one stream over a film's rows: features.c describes the pixels, network.c weighs them, and
 * gather.c averages. */
#include "denoise/denoise.h"

#include "base/integer.h"
#include "denoise/gather.h"
#include "render/film/region.h"
#include "render/integrator/batch.h"

enum {
    REACH = 7 * NETWORK_CELL, /* nothing farther from a pixel's cell changes its result, or its rounding */
    TRACED_PIXELS_PER_THREAD = 1 << 16,
    MOST_TRACED_PIXELS = 1 << 18,
    MOST_PIXELS_FOR_KEEPING = 1 << 21 /* beside a larger film, it costs little to get the memory again */
};

/* The first steps, which take the film's layers together. */
enum {
    STEP_EVIDENCE,
    STEP_LIGHT,
    STEP_DETAIL
};

_Static_assert((int)BAND_UNIT == (int)TILE_SIDE, "bands end where tiles do");

struct Denoiser {
    Network network;
    Stream stream;
    DenoiseJob job;
    PixelLayers *band;
    size_t band_pixels;
};

static int whole_cells(int pixels)
{
    return (pixels + NETWORK_CELL - 1) / NETWORK_CELL * NETWORK_CELL;
}

/* The network's cells are counted from the film's corner, so the part's must fall on those of the whole. */
Region denoise_apron(Region part, Region whole)
{
    int left = (part.x - whole.x) % NETWORK_CELL;
    int top = (part.y - whole.y) % NETWORK_CELL;
    Region cells = {part.x - left, part.y - top, whole_cells(part.width + left),
                    whole_cells(part.height + top)};
    return region_overlap(region_grow(cells, REACH), whole);
}

static void take_span(const StepSpan *span)
{
    const DenoiseJob *job = span->context;
    const Film *film = job->film;
    const StreamStep *steps = span->step;
    PixelEvidence *evidence = (PixelEvidence *)grid_at(&steps[STEP_EVIDENCE].grid, span->x, span->y);
    NoisyLight *light = (NoisyLight *)grid_at(&steps[STEP_LIGHT].grid, span->x, span->y);
    PixelDetail *detail = (PixelDetail *)grid_at(&steps[STEP_DETAIL].grid, span->x, span->y);
    size_t at = (size_t)span->y * (size_t)film->region.width + (size_t)span->x;
    for (int i = 0; i < span->width; i++, at++) {
        const PixelLayers *layers = &film->layers[at - film->layers_start];
        ExposedLayers pixel = features_expose(layers, job->gain);
        features_describe(layers, &pixel, film->depth[at], job->gain, &evidence[i]);
        light[i] = (NoisyLight){.own = pixel.own, .variance = features_variance(layers, &pixel, job->gain)};
        memcpy(light[i].light, pixel.light, sizeof pixel.light);
        detail[i] =
            (PixelDetail){.sharp = pixel.sharp, .samples = layers->samples, .variance = light[i].variance.w};
    }
}

/* Also completes the pixels' detail, which is read only many rows later. */
static void enter_span(const StepSpan *span)
{
    const StreamStep *step = span->step;
    const Grid *evidence = &step->inputs[0].step->grid;
    EvidenceRows around = {.width = evidence->width};
    for (int i = 0; i < FEATURE_WINDOW; i++) {
        int y = clamp_int(span->y - FEATURE_REACH + i, 0, evidence->height - 1);
        around.rows[i] = (const PixelEvidence *)grid_at(evidence, 0, y);
    }
    float noise[SPAN_PIXELS];
    features_of(&around, span->x, span->width, span->scratch, noise);
    network_apply(step->layer, ACTIVATION_RECTIFY, span->isa, span->scratch, span->width,
                  grid_at(&step->grid, span->x, span->y));
    PixelDetail *detail = (PixelDetail *)grid_at(&step->inputs[1].step->grid, span->x, span->y);
    for (int i = 0; i < span->width; i++) {
        detail[i].noise = noise[i];
    }
}

static void add_steps(const Network *network, Stream *stream)
{
    StreamStep *evidence = stream_add(
        stream, (StreamStep){.make = take_span, .channels = sizeof(PixelEvidence) / sizeof(float)});
    StreamStep *light = stream_add(stream, (StreamStep){.channels = sizeof(NoisyLight) / sizeof(float)});
    StreamStep *detail = stream_add(stream, (StreamStep){.channels = sizeof(PixelDetail) / sizeof(float)});
    StreamStep *entry = stream_add(stream, (StreamStep){.make = enter_span,
                                                        .channels = network->entry.outputs,
                                                        .inputs = {{evidence, FEATURE_REACH}, {detail, 0}},
                                                        .layer = &network->entry});
    NetworkOutputs outputs = network_add_steps(network, stream, entry);
    gather_add_steps(network, stream, &outputs, light, detail);
}

Denoiser *denoiser_create(Isa isa, Pool *pool, tw_error *error)
{
    Denoiser *denoiser = NEW(Denoiser, 1);
    if (!denoiser) {
        (void)fail_memory(error);
        return NULL;
    }
    if (!network_load(&denoiser->network, error)) {
        denoiser_destroy(denoiser);
        return NULL;
    }
    denoiser->stream.isa = isa;
    denoiser->stream.pool = pool;
    denoiser->stream.context = &denoiser->job;
    add_steps(&denoiser->network, &denoiser->stream);
    return denoiser;
}

static void free_memory(Denoiser *denoiser)
{
    stream_free_memory(&denoiser->stream);
    free(denoiser->band);
    denoiser->band = NULL;
    denoiser->band_pixels = 0;
}

void denoiser_destroy(Denoiser *denoiser)
{
    if (denoiser) {
        free_memory(denoiser);
        network_free(&denoiser->network);
        free(denoiser);
    }
}

static void take_rows(void *stream, int end)
{
    stream_feed(stream, end);
}

static bool begin(Denoiser *denoiser, DenoiseJob job, tw_error *error)
{
    Region region = job.film->region;
    denoiser->job = job;
    return stream_begin(&denoiser->stream, region.width, region.height, region.y % TILE_SIDE, error);
}

bool denoiser_clean(Denoiser *denoiser, DenoiseJob job, tw_error *error)
{
    if (!begin(denoiser, job, error)) {
        return false;
    }
    stream_feed(&denoiser->stream, job.film->region.height);
    return true;
}

static bool reserve_band(Denoiser *denoiser, size_t pixels, tw_error *error)
{
    if (pixels > denoiser->band_pixels) {
        free(denoiser->band);
        denoiser->band = memory_new_unset(pixels, sizeof(PixelLayers));
        denoiser->band_pixels = denoiser->band ? pixels : 0;
    }
    return denoiser->band || fail_memory(error);
}

bool denoiser_draw(Denoiser *denoiser, Renderer *renderer, const Snapshot *snapshot, DenoiseJob job,
                   RenderProgress *progress, void *user, tw_error *error)
{
    if (!begin(denoiser, job, error)) {
        return false;
    }
    Stream *stream = &denoiser->stream;
    Film *film = job.film;
    Region region = film->region;
    int pixels = min_int(pool_size(stream->pool) * TRACED_PIXELS_PER_THREAD, MOST_TRACED_PIXELS);
    const FilmBands bands = {max_int(pixels / region.width / stream->band, 1) * stream->band, take_rows,
                             stream};
    if (!reserve_band(denoiser, (size_t)min_int(bands.rows, region.height) * (size_t)region.width, error)) {
        return false;
    }
    film->layers = denoiser->band;
    film->passes |= PASS_LAYERS;
    bool ok = renderer_draw_bands(renderer, snapshot, film, &bands, progress, user, error);
    film->layers = NULL;
    film->passes &= ~(unsigned)PASS_LAYERS;
    if ((int64_t)region.width * region.height > MOST_PIXELS_FOR_KEEPING) {
        free_memory(denoiser);
    }
    return ok;
}
