/* The network's inputs. Light is taken as a logarithm, and most of it as the difference from the neighbours'
 * mean, so that a faint edge counts for as much in the shade as in the sun. Clues come in fours: a colour or
 * a normal and one more number, or four numbers. */
#include "render/clues.h"

#include "base/memory.h"
#include "math/lanes_quad.h"

enum {
    DETAILS = 8,         /* the fours of the levels that are compared with their neighbours */
    TOTALS = 8,          /* the last four: the noise and the light */
    OWN_DIFFERENCES = 3, /* the first fours of own_clues() */
    WINDOW = 2 * CLUE_REACH + 1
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

static Carriers carriers_of(const Sight *sight, float gain)
{
    return (Carriers){{bounded(sight->open[LAYER_DIRECT], gain), bounded(sight->open[LAYER_BOUNCED], gain)},
                      vec4_of(clamp(lanes_of(sight->reflectance), 0, MOST_REFLECTANCE))};
}

Exposed clues_exposed(const Evidence *evidence, int x, int y)
{
    const Layers *layers = &evidence->film->layers[clues_film_index(evidence, x, y)];
    Exposed pixel = {.own = carriers_of(&layers->own, evidence->gain),
                     .sharp = carriers_of(&layers->sharp, evidence->gain)};
    for (int layer = 0; layer < LAYER_COUNT; layer++) {
        pixel.light[layer] = bounded(layers->light[layer], evidence->gain);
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

static Float normal_of(const Sight *sight)
{
    return clamp(four_of(sight->normal, 0), -1, 1);
}

static Float albedo_of(const Layers *layers)
{
    return clamp(four_of(layers->albedo, 0), 0, 1);
}

/* The means over the colours of the lit layers, and then of their open light. */
static Float brightness(const Exposed *pixel, const Carriers *carriers)
{
    return (Float){mean_color(lanes_of(pixel->light[LAYER_DIRECT])),
                   mean_color(lanes_of(pixel->light[LAYER_BOUNCED])),
                   mean_color(lanes_of(carriers->open[LAYER_DIRECT])),
                   mean_color(lanes_of(carriers->open[LAYER_BOUNCED]))};
}

/* In the order of brightness(). */
static Float lit_noise(const Layers *layers, float gain)
{
    Float noise = {layers->noise[LAYER_DIRECT], layers->noise[LAYER_BOUNCED],
                   layers->open_noise[LAYER_DIRECT], layers->open_noise[LAYER_BOUNCED]};
    return clamp(noise * gain, 0, BRIGHTEST);
}

static float seen_noise(const Layers *layers, float gain)
{
    return clamp_float(layers->noise[LAYER_SEEN] * gain, 0, BRIGHTEST);
}

static float *levels_at(const Evidence *evidence, int x, int y)
{
    return evidence->levels + ((size_t)y * (size_t)evidence->region.width + (size_t)x) * CLUE_LEVELS;
}

void clues_prepare_row(const Evidence *evidence, int y)
{
    for (int x = 0; x < evidence->region.width; x++) {
        size_t at = clues_film_index(evidence, x, y);
        const Layers *layers = &evidence->film->layers[at];
        Exposed pixel = clues_exposed(evidence, x, y);
        Float direct = lanes_of(pixel.light[LAYER_DIRECT]);
        Float bounced = lanes_of(pixel.light[LAYER_BOUNCED]);
        Float seen = lanes_of(pixel.light[LAYER_SEEN]);
        Float total = direct + bounced + seen;
        Float open =
            lanes_of(pixel.sharp.open[LAYER_DIRECT]) + lanes_of(pixel.sharp.open[LAYER_BOUNCED]) + seen;
        Float bright = log_light(brightness(&pixel, &pixel.sharp));
        Float noise = lit_noise(layers, evidence->gain);
        float depth = log_base_2(clamp(splat(evidence->film->depth[at]), 1e-6f, 1e6f))[0];
        float alpha = seen[3];
        const Float levels[] = {
            with_last(log_light(direct) - log_light(lanes_of(pixel.own.open[LAYER_DIRECT])), bright[0]),
            with_last(log_light(bounced) - log_light(lanes_of(pixel.own.open[LAYER_BOUNCED])), bright[1]),
            with_last(log_light(bounced) - log_albedo(lanes_of(pixel.own.reflectance)), 8 * depth),
            with_last(log_light(total), 4 * alpha),
            with_last(log_light(open), 4 * pixel.sharp.reflectance.w),
            with_last(log_albedo(albedo_of(layers)), bright[2]),
            with_last(log_albedo(lanes_of(pixel.sharp.reflectance)), bright[3]),
            with_last(2 * normal_of(&layers->sharp), log_light(splat(mean_color(seen)))[0]),
            {noise[0] + noise[1] + seen_noise(layers, evidence->gain) + alpha * (1 - alpha),
             mean_color(total)}};
        _Static_assert(sizeof levels == CLUE_LEVELS * sizeof(float), "the levels fill their room");
        memcpy(levels_at(evidence, x, y), levels, sizeof levels);
    }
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

/* The edge of the region repeats outwards. */
static void mean_levels(const Evidence *evidence, int x, int y, Float means[CLUE_LEVELS / LANES])
{
    Int last = {evidence->region.width - 1, evidence->region.height - 1};
    for (int tap = 0; tap < WINDOW * WINDOW; tap++) {
        Int place = {x + tap % WINDOW - CLUE_REACH, y + tap / WINDOW - CLUE_REACH};
        place = clamp_int(place, splat_int(0), last);
        const float *levels = levels_at(evidence, place[0], place[1]);
#pragma GCC unroll 8
        for (int i = 0; i < CLUE_LEVELS / LANES; i++) {
            means[i] += load(levels + i * LANES) * (1.0f / (WINDOW * WINDOW));
        }
    }
}

/* The clues that need no neighbours. */
static void own_clues(const Layers *layers, const Exposed *pixel, float gain, float *clues)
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
    _Static_assert(sizeof fours == (CLUE_COUNT - DETAILS * LANES) * sizeof(float),
                   "the clues fill their room");
    for (size_t i = 0; i < COUNT_OF(fours); i++) {
        store(clues + i * LANES, i < OWN_DIFFERENCES ? squash(fours[i]) : fours[i]);
    }
}

float clues_of(const Evidence *evidence, int x, int y, float clues[CLUE_COUNT])
{
    Float means[CLUE_LEVELS / LANES] = {0};
    mean_levels(evidence, x, y, means);
    for (int i = 0; i < DETAILS; i++) {
        store(clues + i * LANES, squash(load(levels_at(evidence, x, y) + i * LANES) - means[i]));
    }
    Exposed pixel = clues_exposed(evidence, x, y);
    own_clues(&evidence->film->layers[clues_film_index(evidence, x, y)], &pixel, evidence->gain,
              clues + DETAILS * LANES);
    return means[TOTALS][1] > 0 ? means[TOTALS][0] / means[TOTALS][1] : 1;
}
