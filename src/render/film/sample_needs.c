/* Decides which pixels of a denoised tile get more rays. A ray is worth tracing if it lowers the squared
 * error in display values by more than a fixed amount, which gives the least error for the rays spent. */
#include "render/film/sample_needs.h"

#include <float.h>

enum {
    MOST_GUIDED_SAMPLES = 256,
    USUAL_SAMPLES = 16, /* for which the limits are given */
    USUAL_GUIDES = 64,
    NEAR_PIXELS = 9
};

/* Display values are taken to be the root of light + DARKEST, with a soft shoulder. */
static const float DARKEST = 0.01f;
static const float SHOULDER = 0.2f;

/* The pixel and those around it, as far as the tile and the picture have them. Returns their number. */
static int list_near(const SampleNeeds *needs, int pixel, int near[NEAR_PIXELS])
{
    int count = 0;
    for (int y = pixel / TILE_SIDE - 1; y <= pixel / TILE_SIDE + 1; y++) {
        for (int x = pixel % TILE_SIDE - 1; x <= pixel % TILE_SIDE + 1; x++) {
            if (x >= 0 && y >= 0 && x < TILE_SIDE && y < TILE_SIDE && needs->sums[y * TILE_SIDE + x]) {
                near[count++] = y * TILE_SIDE + x;
            }
        }
    }
    return count;
}

/* From 0 for what stands still, to 1 for what crosses a hundredth of the picture in a frame. The faster a
 * thing is, the less alike it looks in the neighbouring frames. */
static float haste_of(const SampleNeeds *needs, int pixel)
{
    const float FRAMES_ACROSS = 100;
    float side = max_float((float)needs->settings->width, (float)needs->settings->height);
    return clamp_float(needs->speeds[pixel] * FRAMES_ACROSS / side, 0, 1);
}

static float haste_near(const SampleNeeds *needs, int pixel, const int *near, int count)
{
    int fastest = pixel;
    for (int i = 0; i < count; i++) {
        fastest = needs->speeds[near[i]] > needs->speeds[fastest] ? near[i] : fastest;
    }
    return haste_of(needs, fastest);
}

static float mean_of_colors(Vec3 color)
{
    return (color.x + color.y + color.z) / 3;
}

/* One lit layer of a pixel, as the paths found it. */
typedef struct {
    float light;
    float modulator; /* which the light follows but for shadows and noise */
    float variance;  /* of what the modulator does not explain */
} LayerLook;

static void look_at_paths(const LayerSum *sum, LayerLook looks[LIT_LAYERS])
{
    float share = 1 / sum->count;
    const MeanAndVariance *open = &sum->own.open[LAYER_DIRECT];
    const MeanAndVariance *bounced = &sum->light[LAYER_BOUNCED];
    Vec4 reflectance = sum->own.reflectance;
    float direct = mean_of_colors(sum->light[LAYER_DIRECT].total);
    float lit = clamp_float(direct / max_float(mean_of_colors(open->total), FLT_MIN), 0, 1);
    looks[LAYER_DIRECT] = (LayerLook){direct * share, mean_of_colors(open->total) * share,
                                      open->squares / 3 * share * lit * (1 - lit) * share};
    float spread = bounced->squares - vec3_dot(bounced->total, bounced->total) * share;
    looks[LAYER_BOUNCED] = (LayerLook){mean_of_colors(bounced->total) * share,
                                       (reflectance.x + reflectance.y + reflectance.z) / 3 * share,
                                       max_float(spread, 0) / 3 * share * share};
}

/* The variance that the denoiser will leave of a layer. Where the pixels around differ by no more than their
 * noise, it can average nearly all of that away, and where they differ by much more, none: this is the gain
 * of Wiener's filter. Bounced light is judged by all of these pixels alike, since a pixel that is chosen for
 * a rare bright path of its own would come out too dark. */
static float variance_left(const LayerLook (*looks)[LIT_LAYERS], int layer, int pixel, const int *near,
                           int count)
{
    static const float OWN_SHARES[LIT_LAYERS] = {[LAYER_DIRECT] = 0.75f};
    static const float LEAST_GAINS[LIT_LAYERS] = {[LAYER_DIRECT] = 0.02f, [LAYER_BOUNCED] = 0.4f};
    LayerLook total = {0};
    for (int i = 0; i < count; i++) {
        total.light += looks[near[i]][layer].light;
        total.modulator += looks[near[i]][layer].modulator;
        total.variance += looks[near[i]][layer].variance;
    }
    float ratio = total.light / max_float(total.modulator, FLT_MIN);
    float spread = FLT_MIN;
    for (int i = 0; i < count; i++) {
        float off = looks[near[i]][layer].light - ratio * looks[near[i]][layer].modulator;
        spread += off * off;
    }
    float own_share = OWN_SHARES[layer];
    float variance =
        own_share * looks[pixel][layer].variance + (1 - own_share) * total.variance / (float)count;
    return variance * clamp_float(1 - total.variance / spread, LEAST_GAINS[layer], 1);
}

/* In display values. A shadow may move over a surface that does not, so direct light counts everywhere. */
static float error_left(const SampleNeeds *needs, const LayerLook (*looks)[LIT_LAYERS], int pixel)
{
    const LayerSum *sum = needs->sums[pixel];
    int near[NEAR_PIXELS];
    int count = list_near(needs, pixel, near);
    float variance = variance_left(looks, LAYER_DIRECT, pixel, near, count);
    float haste = haste_near(needs, pixel, near, count);
    if (haste > 0) {
        variance += haste * variance_left(looks, LAYER_BOUNCED, pixel, near, count);
    }
    float light = looks[pixel][LAYER_DIRECT].light + looks[pixel][LAYER_BOUNCED].light +
                  mean_of_colors(sum->light[LAYER_SEEN].total) / sum->count;
    light = max_float(needs->gain * light, 0) + DARKEST;
    float shoulder = 1 + SHOULDER * light;
    return needs->gain * sqrtf(variance / (4 * light * shoulder)) / shoulder;
}

/* Paths are best shared out in proportion to the error. Returns the sum of the factors. */
static int share_out(const float errors[TILE_PIXELS], float limit, int factors[TILE_PIXELS])
{
    int total = 0;
    for (int pixel = 0; pixel < TILE_PIXELS; pixel++) {
        float wanted = errors[pixel] / limit - 1;
        factors[pixel] = 0;
        for (int factor = 1; factor <= MOST_EXTRA_PATHS && wanted > 0.7f * (float)factor; factor *= 2) {
            factors[pixel] = factor;
        }
        total += factors[pixel];
    }
    return total;
}

void needs_extra_paths(const SampleNeeds *needs, int factors[TILE_PIXELS])
{
    const float LEAST_ERROR = 0.004f;
    const float LIMIT_STEP = 1.1f;
    const float STILL_ALLOWANCE = 0.5f; /* what a pixel adds to its tile's budget, times the samples */
    const float HASTY_ALLOWANCE = 3;
    float budget = 0;
    LayerLook looks[TILE_PIXELS][LIT_LAYERS];
    float errors[TILE_PIXELS];
    for (int pixel = 0; pixel < TILE_PIXELS; pixel++) {
        if (needs->sums[pixel]) {
            look_at_paths(needs->sums[pixel], looks[pixel]);
        }
    }
    for (int pixel = 0; pixel < TILE_PIXELS; pixel++) {
        float error =
            needs->sums[pixel] ? error_left(needs, (const LayerLook(*)[LIT_LAYERS])looks, pixel) : 0;
        errors[pixel] = clamp_float(error, 0, 1);
        float haste = haste_of(needs, pixel);
        budget += STILL_ALLOWANCE + (HASTY_ALLOWANCE - STILL_ALLOWANCE) * haste * haste;
    }
    float limit = LEAST_ERROR;
    while ((float)share_out(errors, limit, factors) > budget) {
        limit *= LIMIT_STEP;
    }
}

/* A power of two, 32 times the paths at most, and ever fewer times as they get sharp themselves. */
int needs_most_guides(const RenderSettings *settings)
{
    if (!settings->guide_rays || settings->samples > MOST_GUIDED_SAMPLES) {
        return 0;
    }
    float wanted = min_float(32 * (float)settings->samples, 128 * sqrtf((float)settings->samples));
    return 1 << ilogbf(wanted);
}

int needs_first_guides(const RenderSettings *settings)
{
    const int FEWEST = 4;
    int first = needs_most_guides(settings) / 16;
    return first > FEWEST ? first : FEWEST;
}

/* What a squared error counts for, beside one in a single frame of the usual samples. In a steady picture,
 * three frames share the work on what stands still, and the eye follows what moves. */
static float importance(const SampleNeeds *needs, float haste)
{
    const float HASTY = 3.5f;
    const float STILL = 0.3f;
    float weight = (float)needs->settings->samples / USUAL_SAMPLES;
    return render_is_steady(needs->settings) ? weight * (STILL + (HASTY - STILL) * haste) : weight;
}

/* Too few samples show too little of a pixel to judge it, and a few more can agree by chance. */
void needs_any_guides(const SampleNeeds *needs, bool is_needed[TILE_PIXELS])
{
    const float LEAST_JUDGED_SAMPLES = 4;
    const float FAINTEST = 0.002f;
    const float USUAL_DETAIL = 0.004f;
    for (int pixel = 0; pixel < TILE_PIXELS; pixel++) {
        is_needed[pixel] = false;
    }
    for (int pixel = 0; pixel < TILE_PIXELS; pixel++) {
        const LayerSum *sum = needs->sums[pixel];
        float limit = max_float(USUAL_DETAIL / sqrtf(importance(needs, haste_of(needs, pixel))), FAINTEST);
        if (sum && (sum->count < LEAST_JUDGED_SAMPLES || layers_detail(sum, needs->gain) > limit)) {
            int near[NEAR_PIXELS];
            for (int i = list_near(needs, pixel, near); i-- > 0;) {
                is_needed[near[i]] = true;
            }
        }
    }
}

static float share_of(Vec3 part, Vec3 whole, float least, float most)
{
    return clamp_float(mean_of_colors(part) / max_float(mean_of_colors(whole), FLT_MIN), least, most);
}

static float display_of(float light)
{
    light = clamp_float(light, 0, 1e9f) + DARKEST;
    return sqrtf(light / (1 + SHOULDER * light));
}

/* Roughly what the denoiser will show: the paths' light, with the detail of all rays. */
static Vec4 look_of(const LayerSum *sum, float gain)
{
    const float LEAST_LIT = 0.1f;
    const float LEAST_REFLECTANCE = 0.01f;
    const GuideFeatureSum *own = &sum->own;
    const GuideFeatureSum *sharp = &sum->sharp;
    Vec3 bounced = sum->light[LAYER_BOUNCED].total;
    Vec3 reflectance = {own->reflectance.x + LEAST_REFLECTANCE, own->reflectance.y, own->reflectance.z};
    Vec3 color = vec3_add(sum->light[LAYER_SEEN].total, sum->backdrop);
    color = vec3_add_scaled(
        color, sharp->open[LAYER_DIRECT].total,
        share_of(sum->light[LAYER_DIRECT].total, own->open[LAYER_DIRECT].total, LEAST_LIT, 1));
    color = vec3_add_scaled(color, sharp->open[LAYER_BOUNCED].total,
                            share_of(bounced, own->open[LAYER_BOUNCED].total, LEAST_LIT, 1) / 2);
    color = vec3_add_scaled(color, vec3(sharp->reflectance.x, sharp->reflectance.y, sharp->reflectance.z),
                            share_of(bounced, reflectance, 0, FLT_MAX) / 2);
    color = vec3_scale(color, gain / sum->sharp_count);
    return (Vec4){display_of(color.x), display_of(color.y), display_of(color.z),
                  sum->coverage / sum->sharp_count};
}

/* Stratified rays err far less than their spread suggests, so the error is taken from how much a round
 * changed the pixel. That may be little by chance, and so earlier rounds count too. */
void needs_note_guides(SampleNeeds *needs, int pixel, int done)
{
    const float CONVERGENCE = 0.4f; /* of the squared error, in a round */
    Vec4 before = needs->looks[pixel];
    Vec4 now = needs->looks[pixel] = look_of(needs->sums[pixel], needs->gain);
    Vec3 step = {now.x - before.x, now.y - before.y, now.z - before.z};
    float change = vec3_dot(step, step) / 3 + (now.w - before.w) * (now.w - before.w);
    if (done > 0) {
        bool is_first = done == needs_first_guides(needs->settings);
        needs->changes[pixel] = is_first ? change : (change + CONVERGENCE * needs->changes[pixel]) / 2;
    }
}

bool needs_more_guides(const SampleNeeds *needs, int pixel, int done)
{
    const float OWN_SHARE = 0.6f;
    const float SPREAD_SHARE = 0.03f; /* for thin things, which whole rounds may miss */
    const float USUAL_ERROR = 0.007f;
    int near[NEAR_PIXELS];
    int count = list_near(needs, pixel, near);
    float around = 0;
    for (int i = 0; i < count; i++) {
        around += needs->changes[near[i]];
    }
    float spread = layers_detail(needs->sums[pixel], needs->gain);
    float squared_error = OWN_SHARE * needs->changes[pixel] + (1 - OWN_SHARE) * around / (float)count +
                          SPREAD_SHARE * spread * spread;
    return squared_error * importance(needs, haste_near(needs, pixel, near, count)) >
           USUAL_ERROR * USUAL_ERROR * (float)done / USUAL_GUIDES;
}
