/* The denoiser. Regression passes of growing reach each smooth the result of the one before, as in the
 * à-trous transform (Dammertz et al. 2010). Then, from the smoothest back, what each pass took away is
 * returned wherever it is more than its noise: so every pixel gets the scale with the least error, and a
 * picture with no noise comes back as it was. */
#include "render/denoise.h"

#include "base/memory.h"
#include "render/denoise_input.h"
#include "render/region.h"

enum {
    LEVELS = 3,
    VARIANCE_BLUR = 2, /* pixels; these two, the calibration and the passes add up to DENOISE_REACH */
    DETAIL_BLUR = 4,
    LARGEST_BLOCK = 1024 /* pixels a side; a larger film is done in blocks, to bound the memory */
};

static const float MOST_VARIANCE_GROWTH = 16;
static const float TINY = 1e-18f;

typedef struct {
    FitTuning fit;
    float carried_variance; /* the share of the first variance that is assumed to be left before this pass */
    float caution;          /* how many times its noise a detail must be, before any of it is returned */
    float outlier_damping;  /* keeps one large difference from deciding for its neighbourhood */
} Level;

/* Tuned for a low error in display values, over scenes with sun, sky, lamps, glass and blur. */
static const Level TUNING[LEVELS] = {
    {.fit = {.step = 1,
             .patch_taps = 9,
             .light_cost = 0.7f,
             .normal_cost = 1.7f,
             .albedo_cost = 0.2f,
             .depth_cost = 0.005f,
             .distance_cost = 0.04f,
             .light_allowance = 1,
             .own_weight = 0.4f,
             .position_ridge = 0.04f,
             .normal_ridge = 0.5f,
             .albedo_ridge = 0.02f},
     .caution = 5,
     .outlier_damping = 1},
    {.fit = {.step = 2,
             .patch_taps = 1,
             .light_cost = 0.5f,
             .normal_cost = 0.7f,
             .albedo_cost = 0.5f,
             .depth_cost = 0.01f,
             .distance_cost = 0.01f,
             .light_allowance = 0.3f,
             .own_weight = 1,
             .position_ridge = 0.25f,
             .normal_ridge = 0.04f,
             .albedo_ridge = 0.1f},
     .carried_variance = 0.036f,
     .caution = 1.5f,
     .outlier_damping = 18},
    {.fit = {.step = 4,
             .patch_taps = 1,
             .light_cost = 0.6f,
             .normal_cost = 20,
             .albedo_cost = 0.5f,
             .depth_cost = 0.01f,
             .distance_cost = 0.12f,
             .light_allowance = 0.3f,
             .own_weight = 1,
             .position_ridge = 0.1f,
             .normal_ridge = 1.5f,
             .albedo_ridge = 0.1f},
     .carried_variance = 0.01f,
     .caution = 2,
     .outlier_damping = 2},
};

/* One level at work on one block. */
typedef struct {
    const DenoiseInput *input;
    const Level *level;
    const Estimate *finer;
    const Estimate *smoother;
    Fit fit;
    Isa isa;
    float *scratch; /* FIT_SCRATCH_ROWS for each worker */
} Step;

static void measure_noise_row(const void *context, int y)
{
    const Step *step = context;
    const DenoiseInput *input = step->input;
    ptrdiff_t start = y * input->planes.stride;
    for (ptrdiff_t at = start; at < start + input->planes.width; at++) {
        input->scratch[0][at] = denoise_twin_energy(step->finer, input->channels, at);
    }
}

/* The twin can be zero by chance, and blurring it spreads a noisy pixel's share to quiet ones. */
static void bound_noise_row(const void *context, int y)
{
    const Step *step = context;
    const DenoiseInput *input = step->input;
    ptrdiff_t start = y * input->planes.stride;
    for (ptrdiff_t at = start; at < start + input->planes.width; at++) {
        float measured = denoise_cover_twin(input->scratch[0][at], step->finer, input->channels, at);
        input->scratch[0][at] = min_float(measured, MOST_VARIANCE_GROWTH * input->variance[at]) +
                                step->level->carried_variance * input->variance[at];
    }
}

/* Rows a step apart share their fits, so a band takes every step'th row of its part of the picture. */
static void run_band(void *context, size_t index, int worker)
{
    const Step *step = context;
    int spacing = step->level->fit.step;
    int first_row = (int)index / spacing * spacing * FIT_BAND_ROWS + (int)index % spacing;
    float *scratch = step->scratch + worker * step->input->planes.stride * FIT_SCRATCH_ROWS;
    PICK_KERNEL(fit_band, step->isa)(&step->fit, first_row, scratch);
}

static void smooth(Step *step)
{
    const DenoiseInput *input = step->input;
    const Planes *planes = &input->planes;
    bool is_first = step->level == TUNING;
    if (!is_first) {
        planes_for_rows(planes, measure_noise_row, step);
        planes_blur(planes, input->scratch[0], input->scratch[0], VARIANCE_BLUR);
        planes_for_rows(planes, bound_noise_row, step);
    }
    step->fit = (Fit){.planes = planes,
                      .surfaces = &input->surfaces,
                      .tuning = &step->level->fit,
                      .channels = input->channels,
                      .from = step->finer,
                      .variance = is_first ? input->variance : input->scratch[0],
                      .to = step->smoother,
                      .weight_sums = input->scratch[1]};
    int spacing = step->level->fit.step;
    int parts = (planes->height + spacing * FIT_BAND_ROWS - 1) / (spacing * FIT_BAND_ROWS);
    pool_for(planes->pool, (size_t)parts * (size_t)spacing, run_band, step);
}

/* Of the detail d between the two estimates, the share with the least expected error is 1 - <d·n> / <d·d>,
 * where n is the finer one's noise. The twins stand in for the noise in the first product. */
static void weigh_detail_row(const void *context, int y)
{
    const Step *step = context;
    const DenoiseInput *input = step->input;
    ptrdiff_t start = y * input->planes.stride;
    for (ptrdiff_t at = start; at < start + input->planes.width; at++) {
        float energy = 0;
        float noise = 0;
        for (int i = 0; i < input->channels; i++) {
            float detail = step->finer->planes[i][at] - step->smoother->planes[i][at];
            float twin = step->finer->planes[input->channels + i][at];
            energy += detail * detail;
            noise += twin * (twin - step->smoother->planes[input->channels + i][at]);
        }
        float scale = 1 / (input->variance[at] + step->level->outlier_damping * energy + TINY);
        input->scratch[0][at] = energy * scale;
        input->scratch[1][at] = noise * scale;
    }
}

static void return_detail_row(const void *context, int y)
{
    const Step *step = context;
    const DenoiseInput *input = step->input;
    ptrdiff_t start = y * input->planes.stride;
    for (ptrdiff_t at = start; at < start + input->planes.width; at++) {
        float noise_share = step->level->caution * input->scratch[1][at] / (input->scratch[0][at] + TINY);
        for (int i = 0; i < 2 * input->channels; i++) {
            float *value = &step->smoother->planes[i][at];
            *value = lerp_float(step->finer->planes[i][at], *value, clamp_float(noise_share, 0, 1));
        }
    }
}

static void return_detail(const Step *step)
{
    const DenoiseInput *input = step->input;
    planes_for_rows(&input->planes, weigh_detail_row, step);
    planes_blur(&input->planes, input->scratch[0], input->scratch[0], DETAIL_BLUR);
    planes_blur(&input->planes, input->scratch[1], input->scratch[1], DETAIL_BLUR);
    planes_for_rows(&input->planes, return_detail_row, step);
}

static Estimate filter(DenoiseInput *input, Step step)
{
    Estimate estimates[LEVELS + 1] = {input->light};
    for (int i = 0; i < LEVELS; i++) {
        estimates[i + 1] = denoise_input_estimate(input);
        step.level = &TUNING[i];
        step.finer = &estimates[i];
        step.smoother = &estimates[i + 1];
        smooth(&step);
    }
    for (int i = LEVELS - 1; i >= 0; i--) {
        step.level = &TUNING[i];
        step.finer = &estimates[i];
        return_detail(&step);
    }
    return estimates[LEVELS];
}

/* Writes the pixels of `block` alone, which lies within the input's region. */
static bool denoise_block(DenoiseInput input, Region block, Isa isa, Pool *pool, Vec4 *clean, tw_error *error)
{
    if (!denoise_input_load(&input, LEVELS, pool, error)) {
        return false;
    }
    float *scratch = memory_new_aligned((size_t)pool_size(pool) * (size_t)input.planes.stride,
                                        FIT_SCRATCH_ROWS * sizeof(float));
    bool ok = scratch || fail_memory(error);
    if (ok) {
        Estimate result = filter(&input, (Step){.input = &input, .isa = isa, .scratch = scratch});
        for (int y = block.y - input.region.y; y < block.y - input.region.y + block.height; y++) {
            for (int x = block.x - input.region.x; x < block.x - input.region.x + block.width; x++) {
                clean[denoise_input_index(&input, x, y)] = denoise_input_color(&input, &result, x, y);
            }
        }
    }
    free(scratch);
    planes_free(&input.planes);
    return ok;
}

static int block_side(int size)
{
    int count = (size + LARGEST_BLOCK - 1) / LARGEST_BLOCK;
    return count > 0 ? (size + count - 1) / count : 1;
}

bool denoise(const Film *film, const RenderSettings *settings, Isa isa, Pool *pool, Vec4 *clean,
             tw_error *error)
{
    Region whole = {0, 0, film->region.width, film->region.height};
    int width = block_side(whole.width);
    int height = block_side(whole.height);
    for (int y = 0; y < whole.height; y += height) {
        for (int x = 0; x < whole.width; x += width) {
            Region block = region_overlap((Region){x, y, width, height}, whole);
            DenoiseInput input = {.film = film,
                                  .region = region_overlap(region_grow(block, DENOISE_REACH), whole),
                                  .samples = settings->samples,
                                  .channels = settings->transparent ? 4 : 3};
            if (!denoise_block(input, block, isa, pool, clean, error)) {
                return false;
            }
        }
    }
    return true;
}
