/* Tells a real change from Monte Carlo noise, given only the two pictures.
 *
 * Between two honest renders the difference in linear light has a mean of zero at every pixel, and is
 * independent from pixel to pixel. Both are tested, in windows of 3, 6, 12 … pixels up to the whole picture,
 * which overlap by two thirds. The mean shows specks in small windows and tints in large ones. Dependence
 * shows an edge that moved, which is lighter on one side and darker on the other. Denoised pictures are not
 * independent from pixel to pixel, and get the tests of denoised.c. */
#include "golden/measure/noise.h"

#include <string.h>

#include "base/memory.h"
#include "golden/measure/denoised.h"
#include "golden/measure/noise_cells.h"
#include "math/elementary.h"

enum {
    SURROUND_REACH = 3 /* cells on each side of a window's centre that also give a measure of the noise */
};

/* Noise is skewed and bent by the view's curve, so a noisier picture is a little darker. Where one picture
 * holds all the noise, this share of it is forgiven, and this much more correlation between neighbours. */
#define SKEW_SHIFT 0.25
#define SKEW_CORRELATION 0.15
#define USUAL_CORRELATION 0.12

/* How many times the light that it shows a spike may have lost, and the correlation that comes of it. */
#define MOST_SPILL 2.5
#define SPILL_CORRELATION 25.0

/* Rounding biases a smooth area by up to half a step, and less as noise dithers it. In steps of 8 bits. */
#define MOST_ROUNDING 0.5
#define LEAST_ROUNDING 0.15
#define ROUNDING_VARIANCE (2.0 / 12)

/* 0 where both pictures are as noisy, and 1 where one has all the noise. */
static double lopsidedness(const NoiseCell *window)
{
    return window->roughness > 0 ? fmin(1, fabsf(window->imbalance) / window->roughness) : 0;
}

/* How far the window's mean difference goes beyond what honest renders may show. */
static double unexplained_shift(const NoiseCell *window)
{
    double noise = sqrtf(window->roughness / window->pixels);
    double step = window->step / window->pixels;
    double rounding = fmax(MOST_ROUNDING * step - noise / 2, LEAST_ROUNDING * step);
    double spill = MOST_SPILL * fabsf(window->spikes);
    return (fabsf(window->difference) - spill) / window->pixels - SKEW_SHIFT * lopsidedness(window) * noise -
           rounding;
}

/* The lesser of two tests, so that neither a firefly nor a lucky run of equal values counts. Student's t has
 * the window's own spread, and becomes a normal deviate as in Wallace 1959; the other has its surround's
 * roughness. Returns 0 for what cannot exceed `least`. */
static double shift_sigmas(const NoiseCell *window, const NoiseGrid *grid, int column, int row, double least)
{
    double pixels = window->pixels;
    double shift = pixels > 0 ? unexplained_shift(window) : 0;
    if (shift <= 0) {
        return 0;
    }
    double step = window->step / pixels;
    double least_variance = ROUNDING_VARIANCE * step * step;
    double freedom = fmax(pixels - 1, 1);
    double spread =
        (window->difference_squared - (double)window->difference * window->difference / pixels) / freedom;
    double t_squared = shift * shift * pixels / fmax(spread, least_variance);
    if (t_squared <= least * least) {
        return 0;
    }
    NoiseCell surround = noise_grid_sum(grid, column, row, SURROUND_REACH);
    double z_squared = shift * shift * pixels / fmax(surround.roughness / surround.pixels, least_variance);
    return sqrt(fmin(freedom * portable_log(1 + t_squared / freedom), z_squared));
}

/* A sum over the root of its terms' squares is at most normal in its tails, however heavy those of the terms
 * are (Efron 1969). */
static double coherence_sigmas(const NoiseCell *window)
{
    if (window->products_squared == 0) {
        return 0;
    }
    double forgiven = USUAL_CORRELATION + SKEW_CORRELATION * lopsidedness(window) +
                      SPILL_CORRELATION * fabsf(window->spikes) / window->pixels;
    return fmax(window->products - forgiven * window->squares, 0) / sqrtf(window->products_squared);
}

static void search_grid(NoiseSearch *search, const NoiseGrid *grid)
{
    for (int row = 0; row < grid->rows; row++) {
        for (int column = 0; column < grid->columns; column++) {
            NoiseCell window = noise_grid_sum(grid, column, row, WINDOW_REACH);
            double sigmas =
                fmax(coherence_sigmas(&window),
                     shift_sigmas(&window, grid, column, row, fmin(search->sigmas, search->limit)));
            noise_search_add(search, sigmas, grid->cell_side, column, row);
        }
    }
}

static bool is_finite_at(const ImagePair *pair, PairSide side, size_t pixel)
{
    Vec4 color = pair_value(pair, side, pixel);
    return vec3_is_finite(vec3(color.x, color.y, color.z)) && isfinite(color.w);
}

/* No noise makes a NaN or an infinity. */
static void search_non_finite(NoiseSearch *search)
{
    const ImagePair *pair = search->pair;
    for (size_t pixel = 0; pair->is_linear && pixel < pair_size(pair); pixel++) {
        if (is_finite_at(pair, SIDE_EXPECTED, pixel) != is_finite_at(pair, SIDE_ACTUAL, pixel)) {
            search->changed[pixel] = true;
            search->sigmas = INFINITY;
        }
    }
}

static bool search_independent(NoiseSearch *search)
{
    const ImagePair *pair = search->pair;
    NoiseCell *cells = NEW(NoiseCell, pair_size(pair));
    NoiseSignal last = pair->has_alpha ? SIGNAL_ALPHA : SIGNAL_BLUE_GREEN;
    for (NoiseSignal signal = 0; signal <= last; signal++) {
        NoiseGrid grid;
        if (!cells || !noise_grid_fill(&grid, cells, pair, signal)) {
            free(cells);
            return false;
        }
        search_grid(search, &grid);
        while (grid.columns > 2 || grid.rows > 2) {
            noise_grid_coarsen(&grid);
            search_grid(search, &grid);
        }
    }
    free(cells);
    return true;
}

/* If the pair looks denoised, and is less suspect when judged as such, that judgement replaces the search's.
 */
static bool search_denoised(NoiseSearch *search)
{
    const ImagePair *pair = search->pair;
    Residual residual;
    if (!residual_measure(&residual, pair)) {
        return false;
    }
    bool ok = true;
    if (denoised_is_likely(&residual)) {
        NoiseSearch other = {.pair = pair, .limit = search->limit, .changed = NEW(bool, pair_size(pair))};
        ok = other.changed && denoised_search(&other, &residual);
        if (ok && other.sigmas < search->sigmas) {
            search->sigmas = other.sigmas;
            memcpy(search->changed, other.changed, pair_size(pair) * sizeof(bool));
        }
        free(other.changed);
    }
    free(residual.pixels);
    return ok;
}

bool noise_measure(const ImagePair *pair, double limit, double *sigmas, bool *changed, tw_error *error)
{
    NoiseSearch search = {.pair = pair, .limit = limit};
    search.changed = changed;
    if (!search_independent(&search) || !search_denoised(&search)) {
        return fail_memory(error);
    }
    search_non_finite(&search);
    *sigmas = search.sigmas;
    return true;
}
