/* The denoiser's regression. Each lane is the centre of one fit. */
#include "render/regression.h"

#include "math/lanes.h"

#define UNROLLED _Pragma("GCC unroll 9")

enum {
    FIT_SIDE = 2 * FIT_RADIUS + 1,
    FIRST_GUIDE_TERM = FIT_TERMS - FIT_GUIDES,
    FIRST_ALBEDO_TERM = FIRST_GUIDE_TERM + 3
};

static const float TINY = 1e-18f;

/* The weighted sums of a least-squares fit. Only the lower triangle of `products` is kept. */
typedef struct {
    Float products[FIT_TERMS][FIT_TERMS];
    Float values[MOST_FIT_PLANES][FIT_TERMS]; /* solving turns them into the coefficients */
    Float variance;
} Equations;

typedef struct {
    int across; /* steps */
    int down;
    ptrdiff_t offset;
} Tap;

LANE_INLINE Tap tap_at(const Fit *fit, int index)
{
    int across = index % FIT_SIDE - FIT_RADIUS;
    int down = index / FIT_SIDE - FIT_RADIUS;
    return (Tap){across, down, (down * fit->planes->stride + across) * fit->tuning->step};
}

LANE_INLINE Float difference(const float *plane, ptrdiff_t from, ptrdiff_t to)
{
    return load(plane + to) - load(plane + from);
}

/* The neighbour's position, normal and albedo, from the centre's. */
LANE_INLINE void find_terms(const Fit *fit, ptrdiff_t center, Tap tap, Float terms[FIT_TERMS])
{
    terms[0] = splat(1);
    terms[1] = splat((float)tap.across);
    terms[2] = splat((float)tap.down);
    UNROLLED
    for (int i = 0; i < FIT_GUIDES; i++) {
        terms[FIRST_GUIDE_TERM + i] = difference(fit->surfaces->guides[i], center, center + tap.offset);
    }
}

/* The mean squared difference of two patches, in units of their variance (Rousselle et al. 2012). */
LANE_INLINE Float light_distance(const Fit *fit, int channels, ptrdiff_t center, ptrdiff_t neighbor)
{
    const ptrdiff_t row = fit->planes->stride;
    const ptrdiff_t offsets[] = {0, -1, 1, -row, row, -row - 1, -row + 1, row - 1, row + 1};
    Float sum = splat(0);
    for (int i = 0; i < fit->tuning->patch_taps; i++) {
        ptrdiff_t a = center + offsets[i];
        ptrdiff_t b = neighbor + offsets[i];
        Float squares = splat(0);
        UNROLLED
        for (int channel = 0; channel < channels; channel++) {
            squares += square(difference(fit->from->planes[channel], a, b));
        }
        Float both_inside = load(fit->planes->inside + a) * load(fit->planes->inside + b);
        sum += squares * both_inside / (load(fit->variance + a) + load(fit->variance + b) + TINY);
    }
    return sum * (1.0f / (float)(3 * fit->tuning->patch_taps));
}

/* Capped, since depth comes from one sample and so is wrong for part of a pixel on an edge. */
LANE_INLINE Float depth_cost(const Fit *fit, ptrdiff_t center, Tap tap, float steps_away)
{
    const float tolerance = 0.01f;
    const float most_cost = 2;
    Float own = load(fit->surfaces->nearness + center);
    Float other = load(fit->surfaces->nearness + center + tap.offset);
    Float expected = load(fit->surfaces->nearness_slope + center) * (steps_away * (float)fit->tuning->step) +
                     tolerance * (own + other);
    return at_most(fit->tuning->depth_cost * square(other - own) / (square(expected) + TINY), most_cost);
}

/* (1 - x/8)^8, which is near e^-x and ends at zero. */
LANE_INLINE Float falloff(Float cost)
{
    return square(square(square(at_least(1 - cost * 0.125f, 0))));
}

LANE_INLINE Float tap_weight(const Fit *fit, int channels, ptrdiff_t center, Tap tap, const Float *terms)
{
    const FitTuning *tuning = fit->tuning;
    Float inside = load(fit->planes->inside + center) * load(fit->planes->inside + center + tap.offset);
    if (tap.offset == 0) {
        return inside * tuning->own_weight;
    }
    const Float *normal = terms + FIRST_GUIDE_TERM;
    const Float *albedo = terms + FIRST_ALBEDO_TERM;
    float steps_squared = (float)(tap.across * tap.across + tap.down * tap.down);
    Float light = light_distance(fit, channels, center, center + tap.offset) - tuning->light_allowance;
    return inside *
           falloff(tuning->light_cost * at_least(light, 0) +
                   tuning->normal_cost * (square(normal[0]) + square(normal[1]) + square(normal[2])) +
                   tuning->albedo_cost * (square(albedo[0]) + square(albedo[1]) + square(albedo[2])) +
                   depth_cost(fit, center, tap, __builtin_sqrtf(steps_squared)) +
                   tuning->distance_cost * steps_squared);
}

/* The sums of `term` with each of the terms up to it, and with each plane. One term at a time, so that the
 * sums stay in registers. */
LANE_INLINE void sum_term(const Fit *fit, int channels, ptrdiff_t center, const Float weights[FIT_TAPS],
                          Float terms[FIT_TAPS][FIT_TERMS], const ptrdiff_t offsets[FIT_TAPS], int term,
                          Equations *equations)
{
    Float products[FIT_TERMS] = {0};
    Float values[MOST_FIT_PLANES] = {0};
    for (int tap = 0; tap < FIT_TAPS; tap++) {
        Float weighted = weights[tap] * terms[tap][term];
        UNROLLED
        for (int other = 0; other <= term; other++) {
            products[other] += weighted * terms[tap][other];
        }
        UNROLLED
        for (int plane = 0; plane < 2 * channels; plane++) {
            values[plane] += weighted * load(fit->from->planes[plane] + center + offsets[tap]);
        }
    }
    UNROLLED
    for (int i = 0; i <= term; i++) {
        equations->products[term][i] = products[i];
    }
    UNROLLED
    for (int plane = 0; plane < 2 * channels; plane++) {
        equations->values[plane][term] = values[plane];
    }
}

LANE_INLINE void gather_equations(const Fit *fit, int channels, ptrdiff_t center, Float weights[FIT_TAPS],
                                  Equations *equations)
{
    Float terms[FIT_TAPS][FIT_TERMS];
    ptrdiff_t offsets[FIT_TAPS];
    equations->variance = splat(0);
    for (int i = 0; i < FIT_TAPS; i++) {
        Tap tap = tap_at(fit, i);
        offsets[i] = tap.offset;
        find_terms(fit, center, tap, terms[i]);
        weights[i] = tap_weight(fit, channels, center, tap, terms[i]);
        equations->variance += weights[i] * load(fit->variance + center + tap.offset);
    }
    UNROLLED
    for (int term = 0; term < FIT_TERMS; term++) {
        sum_term(fit, channels, center, weights, terms, offsets, term, equations);
    }
}

/* The noisier the light is for its brightness, the less a slope is believed. The other two parts keep the
 * equations solvable where guides are constant or move together. */
LANE_INLINE void add_ridges(const FitTuning *tuning, Equations *equations)
{
    const float least_noise = 1e-3f;
    const float stiffness = 1e-4f;
    Float weight = equations->products[0][0] + TINY;
    Float mean = (equations->values[0][0] + equations->values[1][0] + equations->values[2][0]) / (3 * weight);
    Float noise = at_most(equations->variance / weight / (square(mean) + TINY), 1) + least_noise;
    equations->products[0][0] = weight;
    for (int term = 1; term < FIT_TERMS; term++) {
        float ridge = term < FIRST_GUIDE_TERM    ? tuning->position_ridge
                      : term < FIRST_ALBEDO_TERM ? tuning->normal_ridge
                                                 : tuning->albedo_ridge;
        equations->products[term][term] += ridge * noise + stiffness * equations->products[term][term];
    }
}

/* Gaussian elimination, which needs no pivoting since the matrix is positive definite. */
static void solve(Equations *equations, int plane_count)
{
    Float(*products)[FIT_TERMS] = equations->products;
    Float inverses[FIT_TERMS];
    for (int term = 0; term < FIT_TERMS; term++) {
        inverses[term] = 1 / products[term][term];
        for (int later = term + 1; later < FIT_TERMS; later++) {
            Float factor = products[later][term] * inverses[term];
            for (int row = later; row < FIT_TERMS; row++) {
                products[row][later] -= factor * products[row][term];
            }
            for (int plane = 0; plane < plane_count; plane++) {
                equations->values[plane][later] -= factor * equations->values[plane][term];
            }
        }
    }
    for (int term = FIT_TERMS - 1; term >= 0; term--) {
        for (int plane = 0; plane < plane_count; plane++) {
            Float value = equations->values[plane][term];
            for (int later = term + 1; later < FIT_TERMS; later++) {
                value -= products[later][term] * equations->values[plane][later];
            }
            equations->values[plane][term] = value * inverses[term];
        }
    }
}

/* Where the weights and then the coefficients of the fits from column `x` on are kept. */
LANE_INLINE float *kept_fits(float *scratch, int x)
{
    return scratch + (ptrdiff_t)x * FIT_SCRATCH_ROWS;
}

LANE_INLINE void fit_row(const Fit *fit, int channels, int y, float *scratch)
{
    for (int x = 0; x < fit->planes->width; x += LANES) {
        Float *kept = (Float *)kept_fits(scratch, x);
        Equations equations;
        gather_equations(fit, channels, y * fit->planes->stride + x, kept, &equations);
        add_ridges(fit->tuning, &equations);
        solve(&equations, 2 * channels);
        /* Each fit has the same say in all, so that one with few neighbours is not drowned. */
        Float share = 1 / (1 + equations.products[0][0]);
        for (int tap = 0; tap < FIT_TAPS; tap++) {
            kept[tap] *= share;
        }
        memcpy(kept + FIT_TAPS, equations.values, 2 * (size_t)channels * sizeof equations.values[0]);
    }
}

LANE_INLINE void add_to(float *pixels, Float value)
{
    store(pixels, load(pixels) + value);
}

/* One tap of a whole row at a time, so that a pixel's sums have one order whatever the number of lanes. */
LANE_INLINE void predict_tap(const Fit *fit, int channels, int y, int tap_index, float *scratch)
{
    Tap tap = tap_at(fit, tap_index);
    for (int x = 0; x < fit->planes->width; x += LANES) {
        const Float *kept = (const Float *)kept_fits(scratch, x);
        ptrdiff_t center = y * fit->planes->stride + x;
        Float terms[FIT_TERMS];
        find_terms(fit, center, tap, terms);
        for (int plane = 0; plane < 2 * channels; plane++) {
            const Float *coefficients = kept + FIT_TAPS + plane * FIT_TERMS;
            Float prediction = coefficients[0];
            UNROLLED
            for (int term = 1; term < FIT_TERMS; term++) {
                prediction += coefficients[term] * terms[term];
            }
            add_to(fit->to->planes[plane] + center + tap.offset, kept[tap_index] * prediction);
        }
        add_to(fit->weight_sums + center + tap.offset, kept[tap_index]);
    }
}

/* A slope that a very bright pixel has tilted would leave a dark ring round it, so the light may not fall
 * below that of its darkest neighbour. */
static void prevent_rings(const Fit *fit, ptrdiff_t center)
{
    Float darkest[MOST_LIGHT_CHANNELS];
    for (int channel = 0; channel < fit->channels; channel++) {
        darkest[channel] = load(fit->from->planes[channel] + center);
    }
    for (int tap = 0; tap < FIT_TAPS; tap++) {
        ptrdiff_t at = center + tap_at(fit, tap).offset;
        Mask is_inside = positive(load(fit->planes->inside + at));
        for (int channel = 0; channel < fit->channels; channel++) {
            Float darker = minimum(load(fit->from->planes[channel] + at), darkest[channel]);
            darkest[channel] = choose(is_inside, darker, darkest[channel]);
        }
    }
    for (int channel = 0; channel < fit->channels; channel++) {
        store(fit->to->planes[channel] + center,
              maximum(load(fit->to->planes[channel] + center), darkest[channel]));
    }
}

static void average_row(const Fit *fit, int y)
{
    ptrdiff_t start = y * fit->planes->stride;
    for (ptrdiff_t i = start; i < start + fit->planes->width; i += LANES) {
        Float share = 1 / (load(fit->weight_sums + i) + TINY);
        for (int plane = 0; plane < 2 * fit->channels; plane++) {
            store(fit->to->planes[plane] + i, load(fit->to->planes[plane] + i) * share);
        }
        prevent_rings(fit, i);
    }
}

/* The fits of the rows next to the band are made by both bands, so that no two threads write one row. */
LANE_INLINE void fit_rows(const Fit *fit, int channels, int first_row, int end_row, float *scratch)
{
    int step = fit->tuning->step;
    for (int y = first_row - FIT_RADIUS * step; y < end_row + FIT_RADIUS * step; y += step) {
        if (y < 0 || y >= fit->planes->height) {
            continue;
        }
        fit_row(fit, channels, y, scratch);
        for (int tap = 0; tap < FIT_TAPS; tap++) {
            int row = y + tap_at(fit, tap).down * step;
            if (row >= first_row && row < end_row) {
                predict_tap(fit, channels, y, tap, scratch);
            }
        }
    }
}

void KERNEL(fit_band)(const Fit *fit, int first_row, float *scratch)
{
    int step = fit->tuning->step;
    int end_row = first_row + FIT_BAND_ROWS * step;
    end_row = end_row < fit->planes->height ? end_row : fit->planes->height;
    for (int y = first_row; y < end_row; y += step) {
        memset(fit->weight_sums + y * fit->planes->stride, 0, (size_t)fit->planes->width * sizeof(float));
    }
    if (fit->channels == MOST_LIGHT_CHANNELS) {
        fit_rows(fit, MOST_LIGHT_CHANNELS, first_row, end_row, scratch);
    } else {
        fit_rows(fit, MOST_LIGHT_CHANNELS - 1, first_row, end_row, scratch);
    }
    for (int y = first_row; y < end_row; y += step) {
        average_row(fit, y);
    }
}
