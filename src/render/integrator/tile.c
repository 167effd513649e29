/* Rendering one tile: rounds of samples, summed for each pixel in a fixed order. */
#include "render/integrator/tile.h"

#include "base/integer.h"
#include "image/srgb.h"
#include "math/elementary.h"
#include "math/random.h"
#include "render/film/compositing.h"
#include "render/film/probe_passes.h"
#include "render/film/sample_needs.h"

enum {
    ROUND_SAMPLES = 64,
    ADAPTIVE_ROUND_SAMPLES = 16,
    LEAST_ADAPTIVE_SAMPLES = 32
};

typedef struct {
    int count;
    double light[3];
    double squares; /* of the luminance */
    float coverage;
    Vec3 albedo;
    Vec3 normal;
    float caught;
    double caught_light;
    double open_light;
    Vec3 backdrop;
    LayerSum layers;
} PixelSum;

typedef struct {
    const RenderFrame *frame;
    int most_samples;
    int x;
    int y;
    int pixel_count; /* still being sampled */
    int32_t pixels[TILE_PIXELS];
    PixelSum sums[TILE_PIXELS]; /* row by row */
    bool is_probed;
    PixelProbe probes[TILE_PIXELS];
} RenderTile;

static int row_major(int32_t place)
{
    return Z_ORDER_COLUMN(place >> 1) * TILE_SIDE + Z_ORDER_COLUMN(place);
}

static Vec3 sample_of(const BatchColumn *columns, int index)
{
    return vec3(columns[0][index], columns[1][index], columns[2][index]);
}

static Vec3 sum_samples(const BatchColumn *columns, int first, int count)
{
    Vec3 total = {0};
    for (int i = first; i < first + count; i++) {
        total = vec3_add(total, sample_of(columns, i));
    }
    return total;
}

static void add_to(double total[3], Vec3 more)
{
    total[0] += more.x;
    total[1] += more.y;
    total[2] += more.z;
}

static Vec3 mean_of(const double total[3], int count)
{
    double share = count > 0 ? 1.0 / count : 0;
    return vec3((float)(total[0] * share), (float)(total[1] * share), (float)(total[2] * share));
}

static bool is_adaptive(const RenderFrame *frame)
{
    return frame->settings->noise_threshold > 0;
}

/* Moves the light of the samples that met a shadow catcher into the catcher's own sums. */
static void add_caught(PixelSum *sum, Batch *batch, int first, int count)
{
    for (int i = first; i < first + count; i++) {
        if (batch->caught[i] > 0) {
            sum->caught += batch->caught[i];
            sum->caught_light += batch->light[0][i] + batch->light[1][i] + batch->light[2][i];
            sum->open_light += batch->open_light[i];
            sum->backdrop = vec3_add(sum->backdrop, sample_of((const BatchColumn *)batch->backdrop, i));
            batch->light[0][i] = batch->light[1][i] = batch->light[2][i] = batch->coverage[i] = 0;
        }
    }
}

static void add_samples(const RenderFrame *frame, PixelSum *sum, const Batch *batch, int first, int count)
{
    add_to(sum->light, sum_samples(batch->light, first, count));
    if (frame->passes & (PASS_ALBEDO | PASS_NORMAL)) {
        sum->albedo = vec3_add(sum->albedo, sum_samples(batch->albedo, first, count));
        sum->normal = vec3_add(sum->normal, sum_samples(batch->normal, first, count));
    }
    for (int i = first; is_adaptive(frame) && i < first + count; i++) {
        double value = luminance(sample_of(batch->light, i));
        sum->squares += value * value;
    }
    for (int i = first; frame->settings->transparent && i < first + count; i++) {
        sum->coverage += batch->coverage[i];
    }
    sum->count += count;
}

static float variance_of_mean(const PixelSum *sum)
{
    double mean = luminance(mean_of(sum->light, sum->count));
    double spread =
        sum->count > 1 ? (sum->squares / sum->count - mean * mean) / (sum->count - 1) : mean * mean;
    return spread > 0 ? (float)spread : 0;
}

/* Half the span of display values that one standard error either way covers. A catcher never settles, since
 * its noise is not measured. */
static float display_error(const PixelSum *sum, float gain)
{
    float mean = gain * luminance(mean_of(sum->light, sum->count));
    float error = gain * sqrtf(variance_of_mean(sum));
    float span =
        srgb_from_linear(min_float(mean + error, 1)) - srgb_from_linear(clamp_float(mean - error, 0, 1));
    float coverage = clamp_float(sum->coverage / (float)sum->count, 0, 1);
    return sum->caught > 0 ? INFINITY
                           : max_float(span / 2, sqrtf(coverage * (1 - coverage) / (float)sum->count));
}

static float display_gain(const RenderSettings *settings)
{
    return (float)portable_pow(2, settings->output.exposure + settings->output.view_exposure);
}

/* `is_kept` is row by row. */
static void keep_pixels(RenderTile *tile, const bool is_kept[TILE_PIXELS])
{
    int kept = 0;
    for (int i = 0; i < tile->pixel_count; i++) {
        tile->pixels[kept] = tile->pixels[i];
        kept += is_kept[row_major(tile->pixels[i])];
    }
    tile->pixel_count = kept;
}

/* Goes on with the pixels whose error is over the threshold, and with their neighbours, since a few samples
 * can agree by chance. */
static void keep_noisy_pixels(RenderTile *tile)
{
    const RenderSettings *settings = tile->frame->settings;
    float gain = display_gain(settings);
    bool is_kept[TILE_PIXELS] = {0};
    for (int i = 0; i < tile->pixel_count; i++) {
        int at = row_major(tile->pixels[i]);
        bool is_over = display_error(&tile->sums[at], gain) > settings->noise_threshold;
        for (int near = 0; is_over && near < 9; near++) {
            int x = clamp_int(at % TILE_SIDE + near % 3 - 1, 0, TILE_SIDE - 1);
            int y = clamp_int(at / TILE_SIDE + near / 3 - 1, 0, TILE_SIDE - 1);
            is_kept[y * TILE_SIDE + x] = true;
        }
    }
    keep_pixels(tile, is_kept);
}

static void add_results(const RenderFrame *frame, PixelSum *sum, Batch *batch, int first, int count)
{
    bool has_catcher = frame->geometry->flags & OBJECT_CATCHER;
    if (frame->passes & PASS_LAYERS) {
        layers_add(&sum->layers, batch, first, count, frame->is_guide, has_catcher);
    }
    if (!frame->is_guide) {
        if (has_catcher) {
            add_caught(sum, batch, first, count);
        }
        add_samples(frame, sum, batch, first, count);
    }
}

static void trace_round(RenderTile *tile, Batch *batch, int first_sample, int sample_count)
{
    const RenderFrame *frame = tile->frame;
    /* A multiple of four pixels keeps a batch compact. */
    int batch_pixels = BATCH_SIZE / sample_count / 4 * 4;
    for (int first = 0; first < tile->pixel_count; first += batch_pixels) {
        BatchRequest order = {.tile_x = tile->x,
                              .tile_y = tile->y,
                              .key = random_key(random_key(frame->key, (uint64_t)tile->x), (uint64_t)tile->y),
                              .pixels = &tile->pixels[first],
                              .pixel_count = min_int(tile->pixel_count - first, batch_pixels),
                              .first_sample = first_sample,
                              .sample_count = sample_count,
                              .most_samples = tile->most_samples};
        if (frame->passes & PASS_COMPOSITING) {
            compositing_begin_batch(batch->compositing, order.pixel_count * sample_count);
        }
        PICK_KERNEL(batch_trace, frame->isa)(batch, frame, &order);
        for (int i = 0; i < order.pixel_count; i++) {
            int pixel = row_major(order.pixels[i]);
            add_results(frame, &tile->sums[pixel], batch, i * sample_count, sample_count);
            if (frame->passes & PASS_COMPOSITING) {
                compositing_add_samples(frame, batch, pixel, i * sample_count, sample_count);
            }
        }
    }
}

/* The share of its light that a shadow catcher got. */
static float lit_share(const PixelSum *sum)
{
    return sum->open_light > 0 ? min_float((float)(sum->caught_light / sum->open_light), 1) : 1;
}

static void write_pixel(const RenderFrame *frame, const PixelSum *sum, Film *film, size_t at)
{
    float share = 1 / (float)sum->count;
    float lit = lit_share(sum);
    Vec3 behind = vec3_scale(sum->backdrop, lit * share);
    /* A negative lamp can take away more light than there is. */
    Vec3 color = vec3_add(vec3_max(mean_of(sum->light, sum->count), vec3(0, 0, 0)), behind);
    float alpha =
        frame->settings->transparent ? (sum->coverage + sum->caught * (1 - lit)) / (float)sum->count : 1;
    film->color[at] = (Vec4){color.x, color.y, color.z, clamp_float(alpha, 0, 1)};
    if (film->layers) {
        film->layers[at - film->layers_start] =
            layers_finish(&sum->layers, lit, frame->settings->transparent);
    }
    if (film->albedo) {
        film->albedo[at] = vec3_scale(sum->albedo, share);
    }
    if (film->normal) {
        film->normal[at] = vec3_scale(sum->normal, share);
    }
}

static void write_tile(const RenderTile *tile, const Batch *batch, Film *film)
{
    for (int i = 0; i < TILE_PIXELS; i++) {
        int x = tile->x + i % TILE_SIDE - film->region.x;
        int y = tile->y + i / TILE_SIDE - film->region.y;
        if (x < 0 || y < 0 || x >= film->region.width || y >= film->region.height) {
            continue;
        }
        size_t at = (size_t)y * (size_t)film->region.width + (size_t)x;
        write_pixel(tile->frame, &tile->sums[i], film, at);
        if (film->passes & PASS_COMPOSITING) {
            const PixelSum *sum = &tile->sums[i];
            Vec3 backdrop = vec3_scale(sum->backdrop, lit_share(sum) / (float)sum->count);
            compositing_write(batch->compositing, i, sum->count, backdrop, film, at);
        }
        if (tile->is_probed) {
            probe_write_passes(tile->frame, &tile->probes[i], film, at);
        }
    }
}

static void list_all_pixels(RenderTile *tile)
{
    const RenderSettings *settings = tile->frame->settings;
    tile->pixel_count = 0;
    for (int32_t place = 0; place < TILE_PIXELS; place++) {
        tile->pixels[tile->pixel_count] = place;
        tile->pixel_count += tile->x + Z_ORDER_COLUMN(place) < settings->width &&
                             tile->y + Z_ORDER_COLUMN(place >> 1) < settings->height;
    }
}

static void trace_samples(RenderTile *tile, Batch *batch, int first, int end)
{
    for (int count; first < end; first += count) {
        count = min_int(end - first, ROUND_SAMPLES);
        trace_round(tile, batch, first, count);
    }
}

static void trace_extra_paths(RenderTile *tile, Batch *batch, const SampleNeeds *needs)
{
    const RenderFrame *frame = tile->frame;
    int samples = frame->settings->samples;
    int factors[TILE_PIXELS];
    needs_extra_paths(needs, factors);
    RenderFrame extra = *frame;
    extra.key = random_key(frame->key, UINT64_MAX - 1);
    list_all_pixels(tile);
    tile->frame = &extra;
    tile->most_samples = MOST_EXTRA_PATHS * samples;
    for (int factor = 1; factor <= MOST_EXTRA_PATHS; factor *= 2) {
        bool is_kept[TILE_PIXELS];
        for (int i = 0; i < TILE_PIXELS; i++) {
            is_kept[i] = factors[i] >= factor;
        }
        keep_pixels(tile, is_kept);
        trace_samples(tile, batch, factor / 2 * samples, factor * samples);
    }
    tile->frame = frame;
}

/* Sends more camera rays through the pixels with fine detail, to sharpen what guides the denoiser. */
static void trace_guides(RenderTile *tile, Batch *batch, SampleNeeds *needs)
{
    const RenderFrame *frame = tile->frame;
    tile->most_samples = needs_most_guides(frame->settings);
    RenderFrame guiding = render_frame_for_guides(frame, tile->most_samples / 2);
    bool is_kept[TILE_PIXELS];
    needs_any_guides(needs, is_kept);
    list_all_pixels(tile);
    keep_pixels(tile, is_kept);
    for (int i = 0; i < tile->pixel_count; i++) {
        needs_note_guides(needs, row_major(tile->pixels[i]), 0);
        layers_begin_guides(&tile->sums[row_major(tile->pixels[i])].layers);
    }
    tile->frame = &guiding;
    for (int done = 0, end = needs_first_guides(frame->settings); end <= tile->most_samples; end *= 2) {
        trace_samples(tile, batch, done, end);
        done = end;
        for (int i = 0; i < tile->pixel_count; i++) {
            needs_note_guides(needs, row_major(tile->pixels[i]), done);
        }
        for (int i = 0; i < tile->pixel_count; i++) {
            is_kept[row_major(tile->pixels[i])] = needs_more_guides(needs, row_major(tile->pixels[i]), done);
        }
        keep_pixels(tile, is_kept);
    }
    tile->frame = frame;
}

/* Adaptive sampling has already put its paths where the noise is. */
static void trace_for_denoiser(RenderTile *tile, Batch *batch)
{
    const RenderFrame *frame = tile->frame;
    const RenderSettings *settings = frame->settings;
    bool is_steady = render_is_steady(settings);
    SampleNeeds needs = {.settings = settings, .gain = display_gain(settings)};
    for (int i = 0; i < TILE_PIXELS; i++) {
        needs.sums[i] = tile->sums[i].count > 0 ? &tile->sums[i].layers : NULL;
        Vec2 motion = {0, 0};
        if (is_steady && needs.sums[i]) {
            probe_write_passes(frame, &tile->probes[i], &(Film){.motion = &motion}, 0);
        }
        needs.speeds[i] = sqrtf(motion.x * motion.x + motion.y * motion.y);
    }
    if (is_steady && !is_adaptive(frame)) {
        trace_extra_paths(tile, batch, &needs);
    }
    if (needs_most_guides(settings) > 0) {
        trace_guides(tile, batch, &needs);
    }
}

void tile_render(const RenderFrame *frame, Batch *batch, int tile_x, int tile_y, Film *film,
                 TileProgress *progress, void *context)
{
    const RenderSettings *settings = frame->settings;
    RenderTile tile = {.frame = frame, .most_samples = settings->samples, .x = tile_x, .y = tile_y};
    list_all_pixels(&tile);
    int round = is_adaptive(frame) ? ADAPTIVE_ROUND_SAMPLES : ROUND_SAMPLES;
    for (int done = 0; done < settings->samples;) {
        int count = min_int(settings->samples - done, round);
        trace_round(&tile, batch, done, count);
        if (is_adaptive(frame) && done + count >= LEAST_ADAPTIVE_SAMPLES) {
            keep_noisy_pixels(&tile);
        }
        count = tile.pixel_count > 0 ? count : settings->samples - done;
        done += count;
        if (!progress(context, (double)count / settings->samples)) {
            return;
        }
    }
    tile.is_probed = film->depth || film->motion || film->object || film->position || film->uv;
    if (tile.is_probed) {
        PICK_KERNEL(probe_tile, frame->isa)(frame, tile_x, tile_y, tile.probes);
    }
    if (film->layers) {
        trace_for_denoiser(&tile, batch);
    }
    write_tile(&tile, batch, film);
}
