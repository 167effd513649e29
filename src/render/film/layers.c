/* Sums a pixel's samples into the layers that the denoiser takes. */
#include "render/film/layers.h"

#include "math/lanes_vector.h"

_Static_assert(LANES == 4, "the order of a sum is part of the result");

/* Some samples of a batch. Those that met a shadow catcher show only its backdrop. */
typedef struct {
    int first;
    int end;
    const float *caught; /* NULL if the scene has no catcher */
} SampleRange;

static float total_of(Float lanes)
{
    return (lanes[0] + lanes[1]) + (lanes[2] + lanes[3]);
}

LANE_INLINE Mask counted(SampleRange run, int at)
{
    Mask is_inside = first_lanes(run.end - at);
    return run.caught ? is_inside & mask_not(positive(load(run.caught + at))) : is_inside;
}

static float sum_column(const BatchColumn column, SampleRange run)
{
    Float total = splat(0);
    for (int at = run.first; at < run.end; at += LANES) {
        total += keep(counted(run, at), load(column + at));
    }
    return total_of(total);
}

static void add_moments(MeanAndVariance *to, const BatchColumn *columns, SampleRange run)
{
    Float3 total = zero3();
    Float squares = splat(0);
    for (int at = run.first; at < run.end; at += LANES) {
        Float3 value = keep3(counted(run, at),
                             (Float3){load(columns[0] + at), load(columns[1] + at), load(columns[2] + at)});
        total = add(total, value);
        squares += squared_length(value);
    }
    to->total = vec3_add(to->total, vec3(total_of(total.x), total_of(total.y), total_of(total.z)));
    to->squares += total_of(squares);
}

static void add_bounced(MeanAndVariance *to, const Batch *batch, SampleRange run)
{
    const float ROUNDING = 1e-3f; /* what is further below 0 than this share comes from a negative lamp */
    BatchColumn bounced[3];
    for (int color = 0; color < 3; color++) {
        for (int at = run.first; at < run.end; at += LANES) {
            Float known = load(batch->seen[color] + at) + load(batch->direct[color] + at);
            Float rest = load(batch->light[color] + at) - known;
            store(bounced[color] + at,
                  choose(less(rest, -ROUNDING * absolute(known)), rest, at_least(rest, 0)));
        }
    }
    add_moments(to, (const BatchColumn *)bounced, run);
}

static void add_guide_features(GuideFeatureSum *sum, const Batch *batch, SampleRange run)
{
    for (int layer = 0; layer < LIT_LAYERS; layer++) {
        add_moments(&sum->open[layer], batch->open[layer], run);
    }
    sum->reflectance.x += sum_column(batch->reflectance[0], run);
    sum->reflectance.y += sum_column(batch->reflectance[1], run);
    sum->reflectance.z += sum_column(batch->reflectance[2], run);
    sum->reflectance.w += sum_column(batch->reflectance[3], run);
    add_moments(&sum->normal, batch->normal, (SampleRange){run.first, run.end, NULL});
}

void layers_add(LayerSum *sum, const Batch *batch, int first, int count, bool is_guide, bool has_catcher)
{
    SampleRange every = {first, first + count, NULL};
    SampleRange run = {first, first + count, has_catcher ? batch->caught : NULL};
    sum->sharp_count += (float)count;
    add_moments(&sum->light[LAYER_SEEN], batch->seen, run);
    add_guide_features(&sum->sharp, batch, run);
    add_moments(&sum->albedo, batch->albedo, every);
    sum->coverage += sum_column(batch->coverage, run);
    if (has_catcher) {
        sum->caught += sum_column(batch->caught, every);
        MeanAndVariance backdrop = {.total = sum->backdrop};
        add_moments(&backdrop, batch->backdrop, every);
        sum->backdrop = backdrop.total;
    }
    if (!is_guide) {
        add_moments(&sum->light[LAYER_DIRECT], batch->direct, run);
        add_bounced(&sum->light[LAYER_BOUNCED], batch, run);
        sum->own = sum->sharp;
        sum->count = sum->sharp_count;
    }
}

static void scale_moments(MeanAndVariance *moments, float factor)
{
    *moments = (MeanAndVariance){vec3_scale(moments->total, factor), moments->squares * factor};
}

/* The many rays of one stratified set are each worth more than the few of another. */
void layers_begin_guides(LayerSum *sum)
{
    const float PATH_WEIGHT = 0.4f;
    GuideFeatureSum *sharp = &sum->sharp;
    Vec4 reflectance = sharp->reflectance;
    sharp->reflectance = (Vec4){reflectance.x * PATH_WEIGHT, reflectance.y * PATH_WEIGHT,
                                reflectance.z * PATH_WEIGHT, reflectance.w * PATH_WEIGHT};
    scale_moments(&sharp->open[LAYER_DIRECT], PATH_WEIGHT);
    scale_moments(&sharp->open[LAYER_BOUNCED], PATH_WEIGHT);
    scale_moments(&sharp->normal, PATH_WEIGHT);
    scale_moments(&sum->light[LAYER_SEEN], PATH_WEIGHT);
    scale_moments(&sum->albedo, PATH_WEIGHT);
    sum->backdrop = vec3_scale(sum->backdrop, PATH_WEIGHT);
    sum->coverage *= PATH_WEIGHT;
    sum->caught *= PATH_WEIGHT;
    sum->sharp_count *= PATH_WEIGHT;
}

static float mean_color(Vec3 color)
{
    return (color.x + color.y + color.z) / 3;
}

/* The root mean square over the three parts. One sample is taken to be as uncertain as it is large. */
static float standard_error(const MeanAndVariance *sums, float count)
{
    Vec3 mean = vec3_scale(sums->total, 1 / count);
    float spread = sums->squares / count - (count > 1 ? vec3_dot(mean, mean) : 0);
    return sqrtf(max_float(spread, 0) / (3 * max_float(count - 1, 1)));
}

/* The standard error on a square-root curve with no white. */
static float guide_noise(const MeanAndVariance *sums, float count, float gain)
{
    const float DARKEST = 0.01f;
    return gain * standard_error(sums, count) / (2 * sqrtf(gain * mean_color(sums->total) / count + DARKEST));
}

float layers_detail(const LayerSum *sum, float gain)
{
    float count = sum->sharp_count;
    float surface = max_float(standard_error(&sum->sharp.normal, count), guide_noise(&sum->albedo, count, 1));
    float light = max_float(guide_noise(&sum->light[LAYER_SEEN], count, gain),
                            guide_noise(&sum->sharp.open[LAYER_DIRECT], count, gain) / 2);
    return max_float(surface, light);
}

static GuideFeatures guide_features_of(const GuideFeatureSum *sum, float count)
{
    float share = 1 / count;
    Vec4 total = sum->reflectance;
    return (GuideFeatures){
        .open = {vec3_scale(sum->open[LAYER_DIRECT].total, share),
                 vec3_scale(sum->open[LAYER_BOUNCED].total, share)},
        .reflectance = {total.x * share, total.y * share, total.z * share, total.w / count},
        .normal = vec3_scale(sum->normal.total, share)};
}

/* The denoiser takes no layer below 0, so what a negative lamp overdraws from one is taken from the other. */
static void settle_negative_light(Vec3 *direct, Vec3 *bounced)
{
    const Vec3 zero = {0, 0, 0};
    Vec3 owed = vec3_min(*direct, zero);
    *direct = vec3_max(vec3_add(*direct, vec3_min(*bounced, zero)), zero);
    *bounced = vec3_max(vec3_add(*bounced, owed), zero);
}

PixelLayers layers_finish(const LayerSum *sum, float lit, bool is_transparent)
{
    float sharp_count = sum->sharp_count;
    PixelLayers layers = {.alpha =
                              is_transparent ? (sum->coverage + sum->caught * (1 - lit)) / sharp_count : 1,
                          .albedo = vec3_scale(sum->albedo.total, 1 / sharp_count),
                          .own = guide_features_of(&sum->own, sum->count),
                          .sharp = guide_features_of(&sum->sharp, sharp_count),
                          .samples = sum->count,
                          .sharp_samples = max_float(sharp_count, sum->count)};
    for (int layer = 0; layer < LIT_LAYERS; layer++) {
        layers.light[layer] = vec3_scale(sum->light[layer].total, 1 / sum->count);
        layers.noise[layer] = standard_error(&sum->light[layer], sum->count);
        layers.open_noise[layer] = standard_error(&sum->own.open[layer], sum->count);
    }
    settle_negative_light(&layers.light[LAYER_DIRECT], &layers.light[LAYER_BOUNCED]);

    /* A catcher's shadow is a count of blocked rays, with the variance of a coin's tosses. */
    const MeanAndVariance *seen = &sum->light[LAYER_SEEN];
    float behind = (is_transparent ? sum->caught : mean_color(sum->backdrop)) / sharp_count;
    layers.light[LAYER_SEEN] = vec3_scale(vec3_add_scaled(seen->total, sum->backdrop, lit), 1 / sharp_count);
    layers.noise[LAYER_SEEN] =
        standard_error(seen, sharp_count) + behind * sqrtf(lit * (1 - lit) / sum->count);
    return layers;
}
