/* The network's inputs. Light is taken as a logarithm, and most of it as the difference from the neighbours'
 * mean, so that a faint edge counts for as much in the shade as in the sun. Features come in fours: a colour
 * or a normal and one more number, or four numbers. */
#include "denoise/features.h"

#include "base/memory.h"
#include "math/lanes_quad.h"

enum {
    DETAILS = 8,         /* the fours of the levels that are compared with their neighbours */
    TOTALS = 8,          /* the last four: the noise and the light */
    OWN_DIFFERENCES = 3, /* the first fours of own_features() */
    WINDOW = 2 * FEATURE_REACH + 1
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

ExposedLayers features_exposed(const FilmWindow *window, int x, int y)
{
    const PixelLayers *layers = &window->film->layers[features_film_index(window, x, y)];
    ExposedLayers pixel = {.own = modulators_of(&layers->own, window->gain),
                           .sharp = modulators_of(&layers->sharp, window->gain)};
    for (int layer = 0; layer < LAYER_COUNT; layer++) {
        pixel.light[layer] = bounded(layers->light[layer], window->gain);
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

static float *levels_at(const FilmWindow *window, int x, int y)
{
    return window->levels + ((size_t)y * (size_t)window->region.width + (size_t)x) * FEATURE_LEVELS;
}

void features_prepare_row(const FilmWindow *window, int y)
{
    for (int x = 0; x < window->region.width; x++) {
        size_t at = features_film_index(window, x, y);
        const PixelLayers *layers = &window->film->layers[at];
        ExposedLayers pixel = features_exposed(window, x, y);
        Float direct = lanes_of(pixel.light[LAYER_DIRECT]);
        Float bounced = lanes_of(pixel.light[LAYER_BOUNCED]);
        Float seen = lanes_of(pixel.light[LAYER_SEEN]);
        Float total = direct + bounced + seen;
        Float open =
            lanes_of(pixel.sharp.open[LAYER_DIRECT]) + lanes_of(pixel.sharp.open[LAYER_BOUNCED]) + seen;
        Float bright = log_light(brightness(&pixel, &pixel.sharp));
        Float noise = lit_noise(layers, window->gain);
        float depth = log_base_2(clamp(splat(window->film->depth[at]), 1e-6f, 1e6f))[0];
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
            {noise[0] + noise[1] + seen_noise(layers, window->gain) + alpha * (1 - alpha),
             mean_color(total)}};
        _Static_assert(sizeof levels == FEATURE_LEVELS * sizeof(float), "the levels fill their room");
        memcpy(levels_at(window, x, y), levels, sizeof levels);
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
static void mean_levels(const FilmWindow *window, int x, int y, Float means[FEATURE_LEVELS / LANES])
{
    Int last = {window->region.width - 1, window->region.height - 1};
    for (int tap = 0; tap < WINDOW * WINDOW; tap++) {
        Int place = {x + tap % WINDOW - FEATURE_REACH, y + tap / WINDOW - FEATURE_REACH};
        place = clamp_int(place, splat_int(0), last);
        const float *levels = levels_at(window, place[0], place[1]);
#pragma GCC unroll 8
        for (int i = 0; i < FEATURE_LEVELS / LANES; i++) {
            means[i] += load(levels + i * LANES) * (1.0f / (WINDOW * WINDOW));
        }
    }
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
    _Static_assert(sizeof fours == (FEATURE_COUNT - DETAILS * LANES) * sizeof(float),
                   "the clues fill their room");
    for (size_t i = 0; i < COUNT_OF(fours); i++) {
        store(features + i * LANES, i < OWN_DIFFERENCES ? squash(fours[i]) : fours[i]);
    }
}

float features_of(const FilmWindow *window, int x, int y, float features[FEATURE_COUNT])
{
    Float means[FEATURE_LEVELS / LANES] = {0};
    mean_levels(window, x, y, means);
    for (int i = 0; i < DETAILS; i++) {
        store(features + i * LANES, squash(load(levels_at(window, x, y) + i * LANES) - means[i]));
    }
    ExposedLayers pixel = features_exposed(window, x, y);
    own_features(&window->film->layers[features_film_index(window, x, y)], &pixel, window->gain,
                 features + DETAILS * LANES);
    return means[TOTALS][1] > 0 ? means[TOTALS][0] / means[TOTALS][1] : 1;
}
