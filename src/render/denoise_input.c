/* A part of a film, laid out in planes for the denoiser, and the way back. */
#include "render/denoise_input.h"

#include "math/random.h"

enum {
    CLEAR_CHANNEL = 3,
    OTHER_PLANES = FIT_GUIDES + 5 /* two for nearness, the variance, and two of scratch */
};

static const float DARKEST_ALBEDO = 0.07f; /* added to it, since even a black surface has highlights */
static const float BRIGHTEST = 1e7f;       /* keeps every square finite */
static const float NEAREST = 1e-6f;
static const float TINY = 1e-18f;

/* How much of the variance that independent samples would have is left to stratified ones, at the least. */
static const float LEAST_VARIANCE_SHARE = 0.05f;

/* A pixel's variance is mixed with its neighbours', but borrows no more than this many times its own
 * unless they are noisy on every side: the edge of a lamp says nothing of the wall beside it. */
static const float OWN_VARIANCE_SHARE = 0.3f;
static const float MOST_BORROWED_VARIANCE = 8;

size_t denoise_input_index(const DenoiseInput *input, int x, int y)
{
    return (size_t)(input->region.y + y) * (size_t)input->film->region.width + (size_t)(input->region.x + x);
}

static float albedo_divisor(const DenoiseInput *input, int channel, ptrdiff_t at)
{
    return input->surfaces.guides[3 + channel][at] + DARKEST_ALBEDO;
}

/* For noise whose size is known, but of which there is no sample. */
static float random_sign(const DenoiseInput *input, int x, int y)
{
    int64_t column = input->film->region.x + input->region.x + x;
    int64_t row = input->film->region.y + input->region.y + y;
    return random_key(random_key(0, (uint64_t)row), (uint64_t)column) & 1 ? 1 : -1;
}

/* The mean of half the samples differs from that of all by just as much as the latter does from the truth. */
static void load_pixel(const DenoiseInput *input, int x, int y)
{
    const Film *film = input->film;
    size_t index = denoise_input_index(input, x, y);
    ptrdiff_t at = y * input->planes.stride + x;
    float *const *light = input->light.planes;
    float *const *twin = light + input->channels;
    Vec4 color = film->color[index];
    for (int i = 0; i < 3; i++) {
        input->surfaces.guides[i][at] = clamp_float(vec3_at(film->normal[index], i), -1, 1);
        input->surfaces.guides[3 + i][at] = clamp_float(vec3_at(film->albedo[index], i), 0, 1);
        float divisor = albedo_divisor(input, i, at);
        light[i][at] = clamp_float(vec3_at(vec3(color.x, color.y, color.z), i), 0, BRIGHTEST) / divisor;
        twin[i][at] =
            input->samples > 1
                ? clamp_float(vec3_at(film->half_color[index], i), 0, BRIGHTEST) / divisor - light[i][at]
                : random_sign(input, x, y) * light[i][at];
    }
    Vec3 divisors = {albedo_divisor(input, 0, at), albedo_divisor(input, 1, at),
                     albedo_divisor(input, 2, at)};
    input->variance[at] = clamp_float(film->variance[index], 0, BRIGHTEST * BRIGHTEST) /
                          (luminance(divisors) * luminance(divisors));
    input->surfaces.nearness[at] = 1 / max_float(film->depth[index], NEAREST);
    if (input->channels > CLEAR_CHANNEL) {
        /* Coverage is a count of hits, with the variance of a coin's tosses; stratifying them leaves about
         * half. */
        float alpha = clamp_float(color.w, 0, 1);
        float variance = alpha * (1 - alpha) / (2 * (float)input->samples);
        light[CLEAR_CHANNEL][at] = 1 - alpha;
        twin[CLEAR_CHANNEL][at] = random_sign(input, x, y) * sqrtf(variance);
        input->variance[at] += variance;
    }
}

static void load_row(const void *context, int y)
{
    const DenoiseInput *input = context;
    for (int x = 0; x < input->planes.width; x++) {
        load_pixel(input, x, y);
    }
}

float denoise_twin_energy(const Estimate *estimate, int channels, ptrdiff_t at)
{
    float sum = 0;
    for (int i = channels; i < 2 * channels; i++) {
        sum += estimate->planes[i][at] * estimate->planes[i][at];
    }
    return sum / 3;
}

float denoise_cover_twin(float variance, const Estimate *estimate, int channels, ptrdiff_t at)
{
    const float trust = 0.5f;
    return max_float(variance, trust * denoise_twin_energy(estimate, channels, at));
}

/* The gentler of the two sides, which is the one that stays on the pixel's own surface. */
static float own_slope(const float *pixel, ptrdiff_t step)
{
    return min_float(fabsf(pixel[step] - *pixel), fabsf(pixel[-step] - *pixel));
}

static void measure_row(const void *context, int y)
{
    const DenoiseInput *input = context;
    const float most_share = 100;
    ptrdiff_t stride = input->planes.stride;
    for (ptrdiff_t at = y * stride; at < y * stride + input->planes.width; at++) {
        const float *nearness = input->surfaces.nearness + at;
        input->surfaces.nearness_slope[at] = own_slope(nearness, 1) + own_slope(nearness, stride);
        const float *near = input->scratch[0] + at;
        float quietest_side =
            min_float(min_float(near[-2], near[2]), min_float(near[-2 * stride], near[2 * stride]));
        float borrowed = min_float(*near, MOST_BORROWED_VARIANCE * (input->variance[at] + quietest_side));
        input->variance[at] = lerp_float(borrowed, input->variance[at], OWN_VARIANCE_SHARE);
        input->scratch[1][at] =
            min_float(denoise_twin_energy(&input->light, input->channels, at) / (input->variance[at] + TINY),
                      most_share);
    }
}

static void calibrate_row(const void *context, int y)
{
    const DenoiseInput *input = context;
    ptrdiff_t start = y * input->planes.stride;
    for (ptrdiff_t at = start; at < start + input->planes.width; at++) {
        input->variance[at] =
            denoise_cover_twin(input->variance[at] * (input->scratch[0][at] + LEAST_VARIANCE_SHARE),
                               &input->light, input->channels, at);
    }
}

Estimate denoise_input_estimate(DenoiseInput *input)
{
    Estimate estimate = {0};
    for (int i = 0; i < 2 * input->channels; i++) {
        estimate.planes[i] = planes_take(&input->planes);
    }
    return estimate;
}

bool denoise_input_load(DenoiseInput *input, int more_estimates, Pool *pool, tw_error *error)
{
    Planes *planes = &input->planes;
    if (!planes_create(planes, input->region.width, input->region.height,
                       OTHER_PLANES + (1 + more_estimates) * 2 * input->channels, pool, error)) {
        return false;
    }
    for (int i = 0; i < FIT_GUIDES; i++) {
        input->surfaces.guides[i] = planes_take(planes);
    }
    input->surfaces.nearness = planes_take(planes);
    input->surfaces.nearness_slope = planes_take(planes);
    input->variance = planes_take(planes);
    input->scratch[0] = planes_take(planes);
    input->scratch[1] = planes_take(planes);
    input->light = denoise_input_estimate(input);
    planes_for_rows(planes, load_row, input);

    /* The film's variance is steady but too high, as it takes the samples for independent. The twin's is
     * right but erratic. So the first is scaled by their ratio over a neighbourhood (Rousselle et
     * al. 2013). */
    planes_blur(planes, input->variance, input->scratch[0], 1);
    planes_for_rows(planes, measure_row, input);
    planes_blur(planes, input->scratch[1], input->scratch[0], 4);
    planes_for_rows(planes, calibrate_row, input);
    return true;
}

Vec4 denoise_input_color(const DenoiseInput *input, const Estimate *light, int x, int y)
{
    ptrdiff_t at = y * input->planes.stride + x;
    float rgb[3];
    for (int i = 0; i < 3; i++) {
        rgb[i] = max_float(light->planes[i][at], 0) * albedo_divisor(input, i, at);
    }
    float clear = input->channels > CLEAR_CHANNEL ? clamp_float(light->planes[CLEAR_CHANNEL][at], 0, 1) : 0;
    return (Vec4){rgb[0], rgb[1], rgb[2], 1 - clear};
}
