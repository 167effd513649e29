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

/* Bounced light comes in rare bright paths, so a few samples tend to show less variance than it has. */
static const float BOUNCED_MARGIN = 2;

/* What is averaged for one layer. */
typedef struct {
    Float light;
    Float open; /* the last lane is the weight of it all */
    Float reflectance;
} LayerAverage;

/* A pixel of a level, before the filter or after it. */
typedef struct {
    LayerAverage layers[LAYER_COUNT];
    Float
        variance; /* of each layer. Before the filter, it is the mean of those of the pixels that it covers */
} LayerStack;

/* The inputs of a step that filters. */
enum {
    EMBEDDINGS,
    STACKS,
    PARENT_MEANS,
    DETAIL
};

/* The rows that the filter reads for one span. */
typedef struct {
    const LayerStack *stacks[TAP_SIDE];
    const LayerStack *parents[2]; /* NULL in the last level */
    int level;
    bool finds_variance;
} FilterRows;

_Static_assert((SPAN_PIXELS + GRID_OVERRUN) * HEAD_OUTPUTS <= STEP_SCRATCH, "a span's weights have room");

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
static void stack_span(const StepSpan *span)
{
    const StreamStep *step = span->step;
    const float *odds = span->scratch;
    network_apply(step->layer, ACTIVATION_WEIGH, span->isa,
                  grid_at(&step->inputs[0].step->grid, span->x, span->y), span->width, span->scratch);
    const NoisyLight *pixel = (const NoisyLight *)grid_at(&step->inputs[1].step->grid, span->x, span->y);
    LayerStack *stack = (LayerStack *)grid_at(&step->grid, span->x, span->y);
    for (int x = 0; x < span->width; x++, odds += TRUST_OUTPUTS, pixel++, stack++) {
        Float trust = load(odds) / (1 + load(odds)) + LEAST_TRUST;
        for (int layer = 0; layer < LAYER_COUNT; layer++) {
            LayerAverage own = {lanes_of(pixel->light[layer]), lanes_of(pixel->own.open[layer % LIT_LAYERS]),
                                lanes_of(pixel->own.reflectance)};
            own.open[3] = 1;
            stack->layers[layer] = scale_stack(own, trust[layer]);
        }
        stack->variance = lanes_of(pixel->variance) * square(trust);
    }
}

/* Also leaves the head's weights for the span in its scratch. */
static FilterRows begin_filter(const StepSpan *span)
{
    const StepInput *inputs = span->step->inputs;
    const DenoiseJob *job = span->context;
    network_apply(span->step->layer, ACTIVATION_WEIGH, span->isa,
                  grid_at(&inputs[EMBEDDINGS].step->grid, span->x, span->y), span->width, span->scratch);
    FilterRows rows = {.level = span->step->level, .finds_variance = job->noise != NULL};
    for (int i = 0; i < TAP_SIDE; i++) {
        rows.stacks[i] =
            (const LayerStack *)grid_at(&inputs[STACKS].step->grid, 0, span->y - GRID_MARGIN + i);
    }
    for (int i = 0; inputs[PARENT_MEANS].step && i < 2; i++) {
        rows.parents[i] =
            (const LayerStack *)grid_at(&inputs[PARENT_MEANS].step->grid, 0, (span->y + 1) / 2 - 1 + i);
    }
    return rows;
}

LANE_INLINE const LayerStack *parent_of(const FilterRows *rows, int x, int index)
{
    return &rows->parents[index / 2][(x + 1) / 2 - 1 + index % 2];
}

static LayerAverage weighted_sum(const FilterRows *rows, int x, int layer, const float *weights)
{
    LayerAverage total = {0};
    for (int row = 0; row < TAP_SIDE; row++) {
        const LayerStack *stacks = rows->stacks[row] + x - GRID_MARGIN;
#pragma GCC unroll 5
        for (int tap = 0; tap < TAP_SIDE; tap++) {
            total = add_weighted(total, stacks[tap].layers[layer], *weights++);
        }
    }
    for (int i = 0; rows->parents[0] && i < PARENTS; i++) {
        total = add_weighted(total, parent_of(rows, x, i)->layers[layer], weights[i]);
    }
    return total;
}

LANE_INLINE Float of_each_layer(const float *weights)
{
    return (Float){weights[0], weights[SLOTS], weights[SLOTS + SLOTS], 0};
}

/* The taps are taken to be independent, and the parents to err all alike. */
static Float variance_of_sum(const FilterRows *rows, int x, const float *weights)
{
    Float taps = splat(0);
    for (int row = 0; row < TAP_SIDE; row++) {
        for (int tap = -GRID_MARGIN; tap <= GRID_MARGIN; tap++) {
            taps += square(of_each_layer(weights++)) * rows->stacks[row][x + tap].variance;
        }
    }
    Float parents = splat(0);
    for (int i = 0; rows->parents[0] && i < PARENTS; i++) {
        parents += of_each_layer(weights + i) * square_root(parent_of(rows, x, i)->variance);
    }
    return taps / (float)(1 << 2 * rows->level) + square(parents);
}

static void filter_pixel(const FilterRows *rows, int x, const float *weights, LayerStack *mean)
{
    Float totals = splat(1);
    for (int layer = 0; layer < LAYER_COUNT; layer++) {
        LayerAverage sum = weighted_sum(rows, x, layer, weights + (ptrdiff_t)layer * SLOTS);
        float total = totals[layer] = sum.open[3];
        mean->layers[layer] = (LayerAverage){sum.light / total, sum.open / total, sum.reflectance / total};
    }
    mean->variance = rows->finds_variance ? variance_of_sum(rows, x, weights) / square(totals) : splat(0);
}

static void mean_span(const StepSpan *span)
{
    FilterRows rows = begin_filter(span);
    LayerStack *means = (LayerStack *)grid_at(&span->step->grid, span->x, span->y);
    for (int i = 0; i < span->width; i++) {
        filter_pixel(&rows, span->x + i, span->scratch + (ptrdiff_t)i * HEAD_OUTPUTS, &means[i]);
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

/* Scales the mean's variance as it does its light. */
static Float denoised_color(LayerStack *mean, const PixelDetail *pixel, const float *weights)
{
    const Modulators *sharp = &pixel->sharp;
    const LayerAverage *means = mean->layers;
    Float lifts = log_base_2((Float){weights[SLOT_LIFT], weights[SLOTS + SLOT_LIFT], 1, 1});
    lifts = power_of_2(lifts * (LIFT_SCALE / sqrtf(max_float(pixel->samples, 1))));
    float plain = plain_weight(means);
    Float color = splat(0);
    for (int layer = 0; layer < LIT_LAYERS; layer++, weights += SLOTS) {
        Float detail = modulator(lanes_of(sharp->open[layer]), lanes_of(sharp->reflectance), plain, weights) /
                       modulator(means[layer].open, means[layer].reflectance, plain, weights);
        color += means[layer].light * lifts[layer] * detail;
        float scale = (detail[0] + detail[1] + detail[2]) / 3;
        mean->variance[layer] *= scale * scale;
    }
    color += means[LAYER_SEEN].light;

    /* An alpha below the lit surfaces' own cover would leave a bright fringe, once the colour is divided by
     * it. */
    color[3] = max_float(color[3], sharp->reflectance.w);
    return color;
}

static void finish_span(const StepSpan *span)
{
    const DenoiseJob *job = span->context;
    float gain = job->gain;
    FilterRows rows = begin_filter(span);
    const PixelDetail *pixel =
        (const PixelDetail *)grid_at(&span->step->inputs[DETAIL].step->grid, span->x, span->y);
    const float *weights = span->scratch;
    size_t at = (size_t)span->y * (size_t)job->film->region.width + (size_t)span->x;
    for (int i = 0; i < span->width; i++, at++, pixel++, weights += HEAD_OUTPUTS) {
        LayerStack mean;
        filter_pixel(&rows, span->x + i, weights, &mean);
        Float color = denoised_color(&mean, pixel, weights) / (Float){gain, gain, gain, 1};
        float change = clamp_float((pixel->noise / LEAST_NOISE - 1) / 2, 0, 1);
        if (change < 1) {
            color = lerp(clamp(lanes_of(job->film->color[at]), 0, FLT_MAX), color, splat(change));
        }
        job->film->color[at] = (Vec4){color[0], color[1], color[2], min_float(color[3], 1)};
        if (job->noise) {
            float lit =
                mean.variance[LAYER_DIRECT] + BOUNCED_MARGIN * mean.variance[LAYER_BOUNCED] + pixel->variance;
            job->noise[at] = (ResidualNoise){noise_pack(sqrtf(lit) / gain),
                                             noise_pack(sqrtf(mean.variance[LAYER_SEEN]) / gain)};
        }
    }
}

void gather_add_steps(const Network *network, Stream *stream, const NetworkOutputs *outputs,
                      StreamStep *light, StreamStep *detail)
{
    const int CHANNELS = sizeof(LayerStack) / sizeof(float);
    StreamStep *stacks[NETWORK_LEVELS];
    stacks[0] = stream_add(stream, (StreamStep){.make = stack_span,
                                                .channels = CHANNELS,
                                                .inputs = {{outputs->encoded, 0}, {light, 0}},
                                                .layer = &network->trust});
    for (int depth = 1; depth < NETWORK_LEVELS; depth++) {
        stacks[depth] = network_add_halving(stream, stacks[depth - 1]);
    }
    StreamStep *means = NULL;
    for (int depth = NETWORK_LEVELS - 1; depth >= 0; depth--) {
        means = stream_add(stream, (StreamStep){.make = depth > 0 ? mean_span : finish_span,
                                                .level = depth,
                                                .channels = depth > 0 ? CHANNELS : 0,
                                                .inputs = {[EMBEDDINGS] = {outputs->embeddings[depth], 0},
                                                           [STACKS] = {stacks[depth], GRID_MARGIN},
                                                           [PARENT_MEANS] = {means, 1},
                                                           [DETAIL] = {depth > 0 ? NULL : detail, 0}},
                                                .layer = &network->levels[depth].head});
    }
}
