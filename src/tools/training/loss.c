/* All that follows the denoiser's network, with its derivative: the gathering of src/denoise/gather.c, and
 * the error of the result. In PyTorch's own operations this took ten times as long as the network. */
#include <math.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include "denoise/gather.h"
#include "math/lanes_elementary.h"

enum {
    STACK = 16,
    WEIGHT = 7, /* where a stack holds its weight */
    PIXEL = 104 /* floats: the clean colour, an ExposedLayers and the features */
};

#define LN_2 0.693147181f
#define QUIET_ERROR 0.004f

typedef float Four __attribute__((vector_size(16), aligned(4)));
typedef float LayerAverage __attribute__((vector_size(4 * STACK), aligned(4)));
typedef uint16_t Brain; /* the upper half of a float */
typedef Brain Brains __attribute__((vector_size(2 * LANES)));

_Static_assert(PIXEL * sizeof(float) == sizeof(Vec4) + sizeof(ExposedLayers) + FEATURE_COUNT * sizeof(float),
               "as exported");

/* Each array is indexed by row, column and layer. */
typedef struct {
    const Brain *logits;
    Brain *logit_slopes;
    float *weights;
    LayerAverage *stacks;
    LayerAverage *stack_slopes;
    LayerAverage *results;
    LayerAverage *result_slopes;
    float *totals;
} Level;

/* One picture. */
typedef struct {
    ptrdiff_t height, width;
    double samples;
    const float *pixels;
    const Brain *trust;
    Brain *trust_slopes;
    Four *colors;
    Level levels[NETWORK_LEVELS];
} Job;

/* Fills in the colours and returns their RMS error. The slopes are those of log(error + QUIET_ERROR), so that
 * a quiet picture counts for nearly as much as a noisy one. */
__attribute__((visibility("default"))) float gather_loss(const Job *job);

static inline float widen(Brain value)
{
    uint32_t bits = (uint32_t)value << 16;
    float wide;
    memcpy(&wide, &bits, sizeof wide);
    return wide;
}

static inline Brain narrow(float value)
{
    uint32_t bits;
    memcpy(&bits, &value, sizeof bits);
    return (Brain)((bits + 0x8000) >> 16);
}

static inline float total_of(Four four)
{
    four += (Four){four[2], four[3], four[0], four[1]};
    return four[0] + four[1];
}

static inline Four *fours(const void *numbers)
{
    return (Four *)numbers;
}

static inline float dot_stacks(const LayerAverage *a, const LayerAverage *b)
{
    return total_of(fours(a)[0] * fours(b)[0] + fours(a)[1] * fours(b)[1] + fours(a)[2] * fours(b)[2]);
}

LANE_INLINE Float load_brains(const Brain *from)
{
    Brains brains;
    memcpy(&brains, from, sizeof brains);
    return (Float)(__builtin_convertvector(brains, Uint) << 16);
}

static void fill_weights(const Level *level, ptrdiff_t count)
{
    for (ptrdiff_t i = 0; i < count; i += LANES) {
        store(level->weights + i, power_of_2(clamp(load_brains(level->logits + i), -MOST_LOGIT, MOST_LOGIT)));
    }
}

/* Pulls logits back before they reach their bounds, where training would run away. */
static void restrain(const Brain *logits, Brain *slopes, ptrdiff_t count)
{
    const float FREE_LOGIT = 14;
    const float PULL = 1e-7f;
    for (ptrdiff_t i = 0; i < count; i += LANES) {
        Float logit = load_brains(logits + i);
        Float slope = keep(less(absolute(logit), splat(MOST_LOGIT)), load_brains(slopes + i)) +
                      PULL * (logit - clamp(logit, -FREE_LOGIT, FREE_LOGIT));
        Brains brains = __builtin_convertvector(((Uint)slope + 0x8000) >> 16, Brains);
        memcpy(slopes + i, &brains, sizeof brains);
    }
}

static float trust_of(const Job *job, ptrdiff_t at, int layer)
{
    return 1 / (1 + exp2f(-widen(job->trust[at * TRUST_OUTPUTS + layer]))) + LEAST_TRUST;
}

static ptrdiff_t parent_of(ptrdiff_t at, ptrdiff_t width)
{
    return (at / width / 2 * (width / 2) + at % width / 2) * LAYER_COUNT;
}

static void fill_stacks(const Job *job)
{
    ptrdiff_t count = job->height * job->width;
    for (ptrdiff_t at = 0; at < count; at++) {
        const Four *exposed = fours(job->pixels + at * PIXEL) + 1;
        for (int layer = 0; layer < LAYER_COUNT; layer++) {
            float trust = trust_of(job, at, layer);
            Four *stack = fours(&job->levels[0].stacks[at * LAYER_COUNT + layer]);
            stack[0] = exposed[layer] * trust;
            stack[1] = (exposed[3 + layer % LIT_LAYERS] + (Four){0, 0, 0, 1}) * trust;
            stack[2] = exposed[5] * trust;
        }
    }
    for (int depth = 1; depth < NETWORK_LEVELS; depth++, count /= 4) {
        const Level *level = &job->levels[depth];
        memset(level->stacks, 0, (size_t)count / 4 * LAYER_COUNT * sizeof(LayerAverage));
        for (ptrdiff_t at = 0; at < count; at++) {
            LayerAverage *to = level->stacks + parent_of(at, job->width >> (depth - 1));
            for (int layer = 0; layer < LAYER_COUNT; layer++) {
                to[layer] += 0.25f * level[-1].stacks[at * LAYER_COUNT + layer];
            }
        }
    }
}

/* Of the first layer, among the level's stacks or the next one's results; negative where there is none. */
LANE_INLINE ptrdiff_t source_of(const Job *job, int depth, ptrdiff_t x, ptrdiff_t y, int slot)
{
    depth += slot >= TAPS;
    ptrdiff_t width = job->width >> depth;
    x = slot >= TAPS ? (x + 1) / 2 - 1 + (slot - TAPS) % 2 : x + slot % TAP_SIDE - TAP_SIDE / 2;
    y = slot >= TAPS ? (y + 1) / 2 - 1 + (slot - TAPS) / 2 : y + slot / TAP_SIDE - TAP_SIDE / 2;
    bool is_there =
        (size_t)x < (size_t)width && (size_t)y < (size_t)(job->height >> depth) && depth < NETWORK_LEVELS;
    return is_there ? (y * width + x) * LAYER_COUNT : -1;
}

static void gather_pixel(const Job *job, int depth, ptrdiff_t x, ptrdiff_t y)
{
    const Level *level = &job->levels[depth];
    ptrdiff_t at = (y * (job->width >> depth) + x) * LAYER_COUNT;
    LayerAverage sums[LAYER_COUNT] = {0};
#pragma GCC unroll 32
    for (int slot = 0; slot < TAPS + PARENTS; slot++) {
        ptrdiff_t from = source_of(job, depth, x, y, slot);
#pragma GCC unroll 3
        for (int layer = 0; layer < LAYER_COUNT; layer++) {
            if (from >= 0) {
                sums[layer] += level->weights[(at + layer) * SLOTS + slot] *
                               (slot < TAPS ? level->stacks : level[1].results)[from + layer];
            }
        }
    }
    for (int layer = 0; layer < LAYER_COUNT; layer++) {
        level->totals[at + layer] = sums[layer][WEIGHT];
        level->results[at + layer] = sums[layer] / sums[layer][WEIGHT];
    }
}

static void spread_slopes(const Job *job, int depth, ptrdiff_t x, ptrdiff_t y)
{
    const Level level = job->levels[depth];
    const Level next = job->levels[(depth + 1) % NETWORK_LEVELS];
    ptrdiff_t at = (y * (job->width >> depth) + x) * LAYER_COUNT;
    LayerAverage slopes[LAYER_COUNT];
    for (int layer = 0; layer < LAYER_COUNT; layer++) {
        slopes[layer] = level.result_slopes[at + layer];
        slopes[layer][WEIGHT] -= dot_stacks(&level.result_slopes[at + layer], &level.results[at + layer]);
        slopes[layer] /= level.totals[at + layer];
    }
#pragma GCC unroll 32
    for (int slot = 0; slot < TAPS + PARENTS; slot++) {
        ptrdiff_t from = source_of(job, depth, x, y, slot);
#pragma GCC unroll 3
        for (int layer = 0; layer < LAYER_COUNT; layer++) {
            float slope = 0;
            if (from >= 0) {
                float weight = level.weights[(at + layer) * SLOTS + slot];
                slope =
                    LN_2 * weight *
                    dot_stacks(&slopes[layer], &(slot < TAPS ? level.stacks : next.results)[from + layer]);
                (slot < TAPS ? level.stack_slopes : next.result_slopes)[from + layer] +=
                    weight * slopes[layer];
            }
            level.logit_slopes[(at + layer) * SLOTS + slot] = narrow(slope);
        }
    }
}

/* Returns one layer's colour and, given the slope of the loss by that, fills in the slopes of its sources. */
static Four relight(const Job *job, ptrdiff_t at, int layer, const Four *slope)
{
    const Level *level = job->levels;
    const Four *modulators = fours(job->pixels + at * PIXEL) + 7;
    Four open = modulators[layer];
    Four reflectance = modulators[LIT_LAYERS];
    at = at * LAYER_COUNT + layer;
    const Four *mean = fours(&level->results[at]);
    float by_open = level->weights[at * SLOTS + SLOT_OPEN];
    float by_reflectance = level->weights[at * SLOTS + SLOT_REFLECTANCE];
    float reach = LIFT_SCALE / sqrtf((float)job->samples);
    float lift =
        exp2f(reach * clamp_float(widen(level->logits[at * SLOTS + SLOT_LIFT]), -MOST_LOGIT, MOST_LOGIT));
    Four above = LEAST_MODULATOR + reflectance[3] + by_open * open + by_reflectance * reflectance;
    Four below = LEAST_MODULATOR + mean[2][3] + by_open * mean[1] + by_reflectance * mean[2];
    Four color = mean[0] * lift * above / below;
    if (slope) {
        Four *slopes = fours(&level->result_slopes[at]);
        Four share = *slope * color;
        slopes[0] = *slope * lift * above / below;
        slopes[1] = -share * by_open / below;
        slopes[2] = -share * by_reflectance / below;
        slopes[2][3] = -total_of(share / below);
        Brain *knobs = level->logit_slopes + at * SLOTS;
        knobs[SLOT_OPEN] = narrow(LN_2 * by_open * total_of(share * (open / above - mean[1] / below)));
        knobs[SLOT_REFLECTANCE] =
            narrow(LN_2 * by_reflectance * total_of(share * (reflectance / above - mean[2] / below)));
        knobs[SLOT_LIFT] = narrow(LN_2 * reach * total_of(share));
    }
    return color;
}

/* Like the sRGB curve, but highlights still count a little. */
static Four display(Four color, Four *slope)
{
    const float KNEE = 0.3f;
    const float POWER = 0.42f;
    Four soft = color / (1 + KNEE * color) + 0.003f;
    Float lanes = splat(1);
    memcpy(&lanes, &soft, sizeof soft);
    lanes = 1.1f * power_of_2(POWER * log_base_2(lanes));
    Four shown = {lanes[0], lanes[1], lanes[2], color[3] / 2};
    *slope = shown * POWER / (soft * (1 + KNEE * color) * (1 + KNEE * color));
    (*slope)[3] = 0.5f;
    return shown;
}

/* The RMS error. Its slopes are left as those of half the sum of squares. */
static float measure(const Job *job)
{
    const Level *level = job->levels;
    double squares = 0;
    for (ptrdiff_t at = 0; at < job->height * job->width; at++) {
        job->colors[at] = relight(job, at, LAYER_DIRECT, NULL) + relight(job, at, LAYER_BOUNCED, NULL) +
                          *fours(&level->results[at * LAYER_COUNT + LAYER_SEEN]);
        Four slope;
        Four error = -display(*fours(job->pixels + at * PIXEL), &slope);
        error += display(job->colors[at], &slope);
        squares += total_of(error * error);
        slope *= error;
        relight(job, at, LAYER_DIRECT, &slope);
        relight(job, at, LAYER_BOUNCED, &slope);
        *fours(&level->result_slopes[at * LAYER_COUNT + LAYER_SEEN]) = slope;
    }
    return (float)sqrt(squares / (double)(3 * job->height * job->width) + 1e-6);
}

static void slope_trust(const Job *job)
{
    ptrdiff_t count = job->height * job->width;
    for (int depth = NETWORK_LEVELS - 2; depth >= 0; depth--) {
        const Level *level = &job->levels[depth];
        for (ptrdiff_t at = 0; at < count >> 2 * depth; at++) {
            const LayerAverage *from = level[1].stack_slopes + parent_of(at, job->width >> depth);
            for (int layer = 0; layer < LAYER_COUNT; layer++) {
                level->stack_slopes[at * LAYER_COUNT + layer] += 0.25f * from[layer];
            }
        }
    }
    for (ptrdiff_t at = 0; at < count * LAYER_COUNT; at++) {
        float trust = job->levels[0].stacks[at][WEIGHT];
        float slope = dot_stacks(&job->levels[0].stack_slopes[at], &job->levels[0].stacks[at]) / trust;
        job->trust_slopes[at / LAYER_COUNT * TRUST_OUTPUTS + at % LAYER_COUNT] =
            narrow(slope * LN_2 * (trust - LEAST_TRUST) * (1 + LEAST_TRUST - trust));
    }
}

static void for_pixels(const Job *job, int depth, void (*task)(const Job *, int, ptrdiff_t, ptrdiff_t))
{
    for (ptrdiff_t y = 0; y < job->height >> depth; y++) {
        for (ptrdiff_t x = 0; x < job->width >> depth; x++) {
            task(job, depth, x, y);
        }
    }
}

float gather_loss(const Job *job)
{
    fill_stacks(job);
    for (int depth = NETWORK_LEVELS - 1; depth >= 0; depth--) {
        const Level *level = &job->levels[depth];
        ptrdiff_t count = (job->height * job->width >> 2 * depth) * LAYER_COUNT;
        fill_weights(level, count * SLOTS);
        memset(level->logit_slopes, 0, (size_t)count * SLOTS * sizeof(Brain));
        memset(level->stack_slopes, 0, (size_t)count * sizeof(LayerAverage));
        memset(level->result_slopes, 0, (size_t)count * sizeof(LayerAverage));
        for_pixels(job, depth, gather_pixel);
    }
    float loss = measure(job);
    float share = 1 / ((loss + QUIET_ERROR) * loss * (float)(3 * job->height * job->width));
    for (ptrdiff_t i = 0; i < job->height * job->width * LAYER_COUNT; i++) {
        job->levels[0].result_slopes[i] *= share;
        for (int slot = SLOT_OPEN; slot < SLOTS; slot++) {
            Brain *knob = &job->levels[0].logit_slopes[i * SLOTS + slot];
            *knob = narrow(widen(*knob) * share);
        }
    }
    for (int depth = 0; depth < NETWORK_LEVELS; depth++) {
        const Level *level = &job->levels[depth];
        for_pixels(job, depth, spread_slopes);
        restrain(level->logits, level->logit_slopes, (job->height * job->width >> 2 * depth) * HEAD_OUTPUTS);
    }
    slope_trust(job);
    return loss;
}
