/* The network predicts weights and not colours (Bako et al. 2017), at several scales (Vogels et al. 2018), so
 * a result is a mean of light that was really traced. A lit layer is averaged together with its modulators.
 * Their ratio has little detail left, and the pixel's sharp modulators then give it back: this is the ratio
 * estimator of Heitz et al. 2018. src/tools/training/loss.c is the same, with its derivative, but for
 * plain_weight(), the floor of the alpha and the pixels that are left as they are. */
#include "denoise/gather.h"

#include <float.h>

#include "base/memory.h"
#include "math/lanes_quad.h"

_Static_assert(SLOT_LIFT + 1 == SLOTS, "every slot has a use");

/* A pixel is left as it is where the noise is below this share of the light, and half changed at twice that.
 */
static const float LEAST_NOISE = 0.0005f;

/* What is averaged for one layer. */
typedef struct {
    Float light;
    Float open; /* the last lane is the weight of it all */
    Float reflectance;
} LayerAverage;

typedef struct {
    const Inference *inference;
    const FilmWindow *window;
    Region block; /* within the evidence */
    Vec4 *clean;
    Grid stacks[NETWORK_LEVELS]; /* a LayerAverage for each layer */
    Grid means[NETWORK_LEVELS];  /* likewise; the first level's are not kept */
    int depth;
} FilterJob;

static LayerAverage *stacks_at(const Grid *grid, int x, int y)
{
    return (LayerAverage *)grid_at(grid, x, y);
}

LANE_INLINE LayerAverage scale_stack(LayerAverage stack, float factor)
{
    return (LayerAverage){stack.light * factor, stack.open * factor, stack.reflectance * factor};
}

LANE_INLINE LayerAverage add_weighted(LayerAverage total, LayerAverage more, float weight)
{
    more = scale_stack(more, weight);
    return (LayerAverage){total.light + more.light, total.open + more.open,
                          total.reflectance + more.reflectance};
}

/* Trust keeps a firefly from spreading through the smaller levels. */
static void stack_row(void *context, size_t index, int worker)
{
    (void)worker;
    int y = (int)index;
    const FilterJob *work = context;
    for (int x = 0; x < work->stacks[0].width; x++) {
        ExposedLayers pixel = features_exposed(work->window, x, y);
        const float *trust = grid_at(&work->inference->trust, x, y);
        for (int layer = 0; layer < LAYER_COUNT; layer++) {
            LayerAverage stack = {lanes_of(pixel.light[layer]), lanes_of(pixel.own.open[layer % LIT_LAYERS]),
                                  lanes_of(pixel.own.reflectance)};
            stack.open[3] = 1;
            stacks_at(work->stacks, x, y)[layer] = scale_stack(stack, trust[layer]);
        }
    }
}

static LayerAverage weighted_mean(const FilterJob *work, int x, int y, int layer, const float *weights)
{
    int depth = work->depth;
    LayerAverage total = {0};
    for (int row = y - GRID_MARGIN; row <= y + GRID_MARGIN; row++) {
        const LayerAverage *stacks = stacks_at(&work->stacks[depth], x - GRID_MARGIN, row) + layer;
#pragma GCC unroll 5
        for (ptrdiff_t tap = 0; tap < TAP_SIDE; tap++) {
            total = add_weighted(total, stacks[tap * LAYER_COUNT], *weights++);
        }
    }
    for (int i = 0; depth + 1 < NETWORK_LEVELS && i < PARENTS; i++) {
        const LayerAverage *parent =
            stacks_at(&work->means[depth + 1], (x + 1) / 2 - 1 + i % 2, (y + 1) / 2 - 1 + i / 2);
        total = add_weighted(total, parent[layer], weights[i]);
    }
    float weight = total.open[3];
    return (LayerAverage){total.light / weight, total.open / weight, total.reflectance / weight};
}

static void mean_row(void *context, size_t index, int worker)
{
    int y = (int)index;
    const FilterJob *work = context;
    const Grid *means = &work->means[work->depth];
    const float *weights = inference_weights(work->inference, work->depth, y, worker);
    for (int x = 0; x < means->width; x++) {
        for (int layer = 0; layer < LAYER_COUNT; layer++, weights += SLOTS) {
            stacks_at(means, x, y)[layer] = weighted_mean(work, x, y, layer, weights);
        }
    }
}

/* `plain` weighs a modulator with no detail but the surfaces' outline. */
static Float modulator(Float open, Float reflectance, float plain, const float *weights)
{
    return plain * (LEAST_MODULATOR + reflectance[3]) + weights[SLOT_OPEN] * open +
           weights[SLOT_REFLECTANCE] * reflectance;
}

/* In a shadow the network leaves a texture to the bounced light. Where there is next to none, the direct
 * light must keep it. This is 1 elsewhere, as it is in training. */
static float plain_weight(const LayerAverage means[LIT_LAYERS])
{
    const float ENOUGH_BOUNCED = 0.05f;
    const float LEAST = 1e-4f;
    Float direct = means[LAYER_DIRECT].light;
    Float bounced = means[LAYER_BOUNCED].light;
    float share = (bounced[0] + bounced[1] + bounced[2]) /
                  (ENOUGH_BOUNCED * (direct[0] + direct[1] + direct[2]) + FLT_MIN);
    return clamp_float(share, LEAST, 1);
}

static Float denoised_color(const FilterJob *work, int x, int y, float samples, const float *weights)
{
    Modulators sharp = features_exposed(work->window, x, y).sharp;
    Float lifts = log_base_2((Float){weights[SLOT_LIFT], weights[SLOTS + SLOT_LIFT], 1, 1});
    lifts = power_of_2(lifts * (LIFT_SCALE / sqrtf(max_float(samples, 1))));
    const LayerAverage means[] = {weighted_mean(work, x, y, LAYER_DIRECT, weights),
                                  weighted_mean(work, x, y, LAYER_BOUNCED, weights + SLOTS)};
    float plain = plain_weight(means);
    Float color = splat(0);
    for (int layer = 0; layer < LIT_LAYERS; layer++, weights += SLOTS) {
        Float detail = modulator(lanes_of(sharp.open[layer]), lanes_of(sharp.reflectance), plain, weights) /
                       modulator(means[layer].open, means[layer].reflectance, plain, weights);
        color += means[layer].light * lifts[layer] * detail;
    }
    color += weighted_mean(work, x, y, LAYER_SEEN, weights).light;

    /* An alpha below the lit surfaces' own cover would leave a bright fringe, once the colour is divided by
     * it. */
    color[3] = max_float(color[3], sharp.reflectance.w);
    return color;
}

static void finish_row(void *context, size_t index, int worker)
{
    int row = (int)index;
    const FilterJob *work = context;
    const FilmWindow *window = work->window;
    int y = work->block.y + row;
    const float *weights = inference_weights(work->inference, 0, y, worker);
    for (int x = work->block.x; x < work->block.x + work->block.width; x++) {
        size_t at = features_film_index(window, x, y);
        Float color = denoised_color(work, x, y, window->film->layers[at].samples,
                                     weights + (ptrdiff_t)x * HEAD_OUTPUTS);
        color /= (Float){window->gain, window->gain, window->gain, 1};
        float noise = grid_at(&work->inference->trust, x, y)[LAYER_COUNT];
        float change = clamp_float((noise / LEAST_NOISE - 1) / 2, 0, 1);
        if (change < 1) {
            color = lerp(clamp(lanes_of(window->film->color[at]), 0, FLT_MAX), color, splat(change));
        }
        work->clean[at] = (Vec4){color[0], color[1], color[2], min_float(color[3], 1)};
    }
}

static void gather_levels(FilterJob *work)
{
    Pool *pool = work->inference->pool;
    pool_for(pool, (size_t)work->stacks[0].height, stack_row, work);
    for (int depth = 1; depth < NETWORK_LEVELS; depth++) {
        grid_halve(&work->stacks[depth - 1], &work->stacks[depth], pool);
    }
    for (work->depth = NETWORK_LEVELS - 1; work->depth > 0; work->depth--) {
        pool_for(pool, (size_t)work->means[work->depth].height, mean_row, work);
    }
    pool_for(pool, (size_t)work->block.height, finish_row, work);
}

bool gather_light(const Inference *inference, const FilmWindow *window, Region block, Vec4 *clean,
                  tw_error *error)
{
    const int CHANNELS = LAYER_COUNT * sizeof(LayerAverage) / sizeof(float);
    block.x -= window->region.x;
    block.y -= window->region.y;
    FilterJob work = {.inference = inference, .window = window, .block = block, .clean = clean};
    bool ok = true;
    for (int depth = 0; ok && depth < NETWORK_LEVELS; depth++) {
        const Grid *size = &inference->embeddings[depth];
        ok = grid_create(&work.stacks[depth], size->width, size->height, CHANNELS, inference->pool, error) &&
             (depth == 0 ||
              grid_create(&work.means[depth], size->width, size->height, CHANNELS, inference->pool, error));
    }
    if (ok) {
        gather_levels(&work);
    }
    for (int depth = 0; depth < NETWORK_LEVELS; depth++) {
        free(work.stacks[depth].memory);
        free(work.means[depth].memory);
    }
    return ok;
}
