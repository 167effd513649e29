/* The network's inputs. Light is taken as a logarithm, and most of it as the difference from the neighbours'
 * mean, so that a faint edge counts for as much in the shade as in the sun. Features come in fours: a colour
 * or a normal and one more number, or four numbers. */
#include "denoise/features.h"

#include <float.h>

#include "base/memory.h"
#include "math/lanes_quad.h"

enum {
    DETAILS = 8,         /* the fours of the levels that are compared with their neighbours */
    TOTALS = 8,          /* the last four: the noise and the light */
    OWN_DIFFERENCES = 3, /* the first fours of own_features() */
    LEVEL_FOURS = FEATURE_LEVELS / LANES
};

static const float BRIGHTEST = 1e7f;
static const float DARKEST_LIGHT = 0.003f; /* added before the logarithm */
static const float DARKEST_ALBEDO = 0.03f;

static Float four_of(Vec3 color, float last)
{
    return (Float){color.x, color.y, color.z, last};
}

static Float with_last(Float four, float last)
{
    four[3] = last;
    return four;
}

static float mean_color(Float color)
{
    return (color[0] + color[1] + color[2]) * (1.0f / 3);
}

static Vec4 bounded(Vec3 color, float gain)
{
    return vec4_of(clamp(four_of(color, 0) * gain, 0, BRIGHTEST));
}

static Modulators modulators_of(const GuideFeatures *guides, float gain)
{
    return (Modulators){
        {bounded(guides->open[LAYER_DIRECT], gain), bounded(guides->open[LAYER_BOUNCED], gain)},
        vec4_of(clamp(lanes_of(guides->reflectance), 0, MOST_REFLECTANCE))};
}

ExposedLayers features_expose(const PixelLayers *layers, float gain)
{
    ExposedLayers pixel = {.own = modulators_of(&layers->own, gain),
                           .sharp = modulators_of(&layers->sharp, gain)};
    for (int layer = 0; layer < LAYER_COUNT; layer++) {
        pixel.light[layer] = bounded(layers->light[layer], gain);
    }
    pixel.light[LAYER_SEEN].w = clamp_float(layers->alpha, 0, 1);
    return pixel;
}

static Float log_light(Float light)
{
    return log_base_2(light + DARKEST_LIGHT);
}

static Float log_albedo(Float albedo)
{
    return log_base_2(albedo + DARKEST_ALBEDO);
}

static Float normal_of(const GuideFeatures *guides)
{
    return clamp(four_of(guides->normal, 0), -1, 1);
}

static Float albedo_of(const PixelLayers *layers)
{
    return clamp(four_of(layers->albedo, 0), 0, 1);
}

/* The means over the colours of the lit layers, and then of their open light. */
static Float brightness(const ExposedLayers *pixel, const Modulators *modulators)
{
    return (Float){mean_color(lanes_of(pixel->light[LAYER_DIRECT])),
                   mean_color(lanes_of(pixel->light[LAYER_BOUNCED])),
                   mean_color(lanes_of(modulators->open[LAYER_DIRECT])),
                   mean_color(lanes_of(modulators->open[LAYER_BOUNCED]))};
}

/* In the order of brightness(). */
static Float lit_noise(const PixelLayers *layers, float gain)
{
    Float noise = {layers->noise[LAYER_DIRECT], layers->noise[LAYER_BOUNCED],
                   layers->open_noise[LAYER_DIRECT], layers->open_noise[LAYER_BOUNCED]};
    return clamp(noise * gain, 0, BRIGHTEST);
}

static float seen_noise(const PixelLayers *layers, float gain)
{
    return clamp_float(layers->noise[LAYER_SEEN] * gain, 0, BRIGHTEST);
}

/* Noise that a layer shares with its open light cancels in the filter, and that of the guide rays takes its
 * place. Stratified samples converge as the power 3/4 of their number at an edge. */
Vec4 features_variance(const PixelLayers *layers, const ExposedLayers *pixel, float gain)
{
    Float bright = brightness(pixel, &pixel->own);
    Float variances = square(lit_noise(layers, gain));
    Float share = at_most(bright / ((Float){bright[2], bright[3], 1, 1} + FLT_MIN), 1);
    Float shared = square(share) * (Float){variances[2], variances[3], 0, 0};
    Float left = at_least(variances - shared, 0);
    float fewer = clamp_float(layers->samples / max_float(layers->sharp_samples, 1), 0, 1);
    float seen = seen_noise(layers, gain);
    return (Vec4){left[0], left[1], seen * seen, (shared[0] + shared[1]) * fewer * sqrtf(fewer)};
}

static void write_levels(const PixelLayers *layers, const ExposedLayers *pixel, float depth, float gain,
                         float *to)
{
    Float direct = lanes_of(pixel->light[LAYER_DIRECT]);
    Float bounced = lanes_of(pixel->light[LAYER_BOUNCED]);
    Float seen = lanes_of(pixel->light[LAYER_SEEN]);
    Float total = direct + bounced + seen;
    Float open =
        lanes_of(pixel->sharp.open[LAYER_DIRECT]) + lanes_of(pixel->sharp.open[LAYER_BOUNCED]) + seen;
    Float bright = log_light(brightness(pixel, &pixel->sharp));
    Float noise = lit_noise(layers, gain);
    float log_depth = log_base_2(clamp(splat(depth), 1e-6f, 1e6f))[0];
    float alpha = seen[3];
    const Float levels[] = {
        with_last(log_light(direct) - log_light(lanes_of(pixel->own.open[LAYER_DIRECT])), bright[0]),
        with_last(log_light(bounced) - log_light(lanes_of(pixel->own.open[LAYER_BOUNCED])), bright[1]),
        with_last(log_light(bounced) - log_albedo(lanes_of(pixel->own.reflectance)), 8 * log_depth),
        with_last(log_light(total), 4 * alpha),
        with_last(log_light(open), 4 * pixel->sharp.reflectance.w),
        with_last(log_albedo(albedo_of(layers)), bright[2]),
        with_last(log_albedo(lanes_of(pixel->sharp.reflectance)), bright[3]),
        with_last(2 * normal_of(&layers->sharp), log_light(splat(mean_color(seen)))[0]),
        {noise[0] + noise[1] + seen_noise(layers, gain) + alpha * (1 - alpha), mean_color(total)}};
    _Static_assert(sizeof levels == FEATURE_LEVELS * sizeof(float), "the levels fill their room");
    memcpy(to, levels, sizeof levels);
}

/* Steep near zero and then like a square root, so that faint and strong differences both show. */
static Float squash(Float value)
{
    return 4 * value / square_root(1 + 16 * absolute(value));
}

/* Logarithms of light, brought near to the range from -1 to 1. */
static Float centred(Float logarithm)
{
    return logarithm * 0.25f + 1;
}

/* The features that need no neighbours. */
static void own_features(const PixelLayers *layers, const ExposedLayers *pixel, float gain, float *features)
{
    Float own = brightness(pixel, &pixel->own);
    Float sharp = log_light(brightness(pixel, &pixel->sharp));
    Float change = log_light(own) - sharp;
    float seen = mean_color(lanes_of(pixel->light[LAYER_SEEN]));
    Float normal = normal_of(&layers->sharp);
    Float reflectance = lanes_of(pixel->sharp.reflectance);
    Float logs = log_light(
        (Float){own[0] + own[1] + seen, seen, mean_color(albedo_of(layers)), mean_color(reflectance)});
    Float counts = log_base_2(clamp((Float){layers->samples, layers->sharp_samples}, 1, 1024));
    const Float fours[] = {
        with_last(log_albedo(lanes_of(pixel->own.reflectance)) - log_albedo(reflectance),
                  pixel->own.reflectance.w - reflectance[3]),
        with_last(2 * (normal_of(&layers->own) - normal), 1 - 3 * mean_color(normal * normal)),
        {change[2], change[3], (sharp[1] - sharp[3] - change[3]) / 4,
         seen_noise(layers, gain) / (seen + DARKEST_LIGHT)},
        with_last(normal, own[0] / (own[2] + DARKEST_LIGHT)),
        centred(sharp),
        centred(logs),
        2 * square_root(at_most(lit_noise(layers, gain) / (own + DARKEST_LIGHT), 4)),
        {counts[0] / 4 - 1, (counts[1] - counts[0]) / 2, reflectance[3], 1 - pixel->light[LAYER_SEEN].w}};
    _Static_assert(sizeof fours == OWN_FEATURES * sizeof(float), "the features fill their room");
    for (size_t i = 0; i < COUNT_OF(fours); i++) {
        store(features + i * LANES, i < OWN_DIFFERENCES ? squash(fours[i]) : fours[i]);
    }
}

void features_describe(const PixelLayers *layers, const ExposedLayers *pixel, float depth, float gain,
                       PixelEvidence *evidence)
{
    write_levels(layers, pixel, depth, gain, evidence->levels);
    own_features(layers, pixel, gain, evidence->own);
}

static void sum_column(const EvidenceRows *around, int x, Float sums[LEVEL_FOURS])
{
    x = x < 0 ? 0 : x < around->width ? x : around->width - 1;
    for (ptrdiff_t i = 0; i < LEVEL_FOURS; i++) {
        Float sum = splat(0);
#pragma GCC unroll 5
        for (int row = 0; row < FEATURE_WINDOW; row++) {
            sum += load(around->rows[row][x].levels + i * LANES);
        }
        sums[i] = sum;
    }
}

void features_of(const EvidenceRows *around, int x, int count, float *features, float *noise)
{
    Float room[FEATURE_WINDOW][LEVEL_FOURS];
    for (int i = 0; i + 1 < FEATURE_WINDOW; i++) {
        sum_column(around, x - FEATURE_REACH + i, room[i]);
    }
    for (int pixel = 0; pixel < count; pixel++, features += FEATURE_COUNT) {
        sum_column(around, x + pixel + FEATURE_REACH, room[(pixel + FEATURE_WINDOW - 1) % FEATURE_WINDOW]);
        Float sums[LEVEL_FOURS] = {0};
        for (int column = 0; column < FEATURE_WINDOW; column++) {
            const Float *more = room[(pixel + column) % FEATURE_WINDOW];
#pragma GCC unroll 9
            for (int i = 0; i < LEVEL_FOURS; i++) {
                sums[i] += more[i];
            }
        }
        const PixelEvidence *own = &around->rows[FEATURE_REACH][x + pixel];
        for (ptrdiff_t i = 0; i < DETAILS; i++) {
            Float mean = sums[i] * (1.0f / (FEATURE_WINDOW * FEATURE_WINDOW));
            store(features + i * LANES, squash(load(own->levels + i * LANES) - mean));
        }
        memcpy(features + FEATURE_COUNT - OWN_FEATURES, own->own, sizeof own->own);
        noise[pixel] = sums[TOTALS][1] > 0 ? sums[TOTALS][0] / sums[TOTALS][1] : 1;
    }
}
