/* Tells a real change from what a denoiser leaves, given only the two pictures.
 *
 * Two honest denoised pictures differ by blotches, so neighbouring differences are alike with no change at
 * all. But a blotch varies about as much as it is off, and has nothing to do with the picture's edges. So
 * each window gets two tests, in display values, in which a denoiser evens out its error:
 *
 * - a change of colour is a mean difference that is large beside the window's own spread;
 * - a move is a difference that follows the picture's gradient, as in Lucas and Kanade 1981. */
#include "golden/measure/denoised.h"

#include "base/integer.h"
#include "base/memory.h"
#include "math/elementary.h"

#define LEAST_CORRELATION 0.08F

/* In steps of 8 bits: the bias that rounding may leave, and the least noise that each test assumes. */
#define ROUNDING_BIAS 0.15
#define LEAST_SPREAD 0.3
#define LEAST_ROUGHNESS 0.2
#define LEAST_UNEXPLAINED 3.0 /* squared */
#define LEAST_GRADIENT 1.0    /* squared */

/* Beyond this many steps, differences and gradients count by their square root, which tames highlights. */
#define SOFT_KNEE 4.0F

/* The pixels of a blotch are not independent, so these statistics spread more widely than a normal deviate.
 * Each is divided by a width that puts 99 of 100 honest pairs within 6 sigmas, in pictures of this size. A
 * larger picture has more windows, and so a larger worst one. docs/golden.md says on which scenes. */
#define COLOR_WIDTH 3.7
#define FIT_WIDTH 4.0
#define MOVE_WIDTH 10.0
#define USUAL_PIXELS 16384.0
#define GROWTH_PER_E_FOLD 0.25

/* Pictures with the same samples, as from two versions of a renderer, honestly differ by much less. */
#define SAME_SAMPLES_WIDTH 0.4

/* Sums over the pixels that are not ignored. From `xx` on they are also over the signals, and softened. */
typedef struct {
    float pixels;
    float difference[RESIDUAL_SIGNALS];
    float squares[RESIDUAL_SIGNALS];
    float xx, xy, yy; /* products of the gradient's components */
    float xd, yd;     /* of each with the difference */
    float dd;
} DenoisedCell;

typedef struct {
    DenoisedCell *cells;
    int columns;
    int rows;
    int cell_side; /* pixels */
} DenoisedGrid;

bool denoised_is_likely(const Residual *residual)
{
    return residual->correlation > LEAST_CORRELATION;
}

static float soften(float value)
{
    return value / sqrtf(1 + fabsf(value) / SOFT_KNEE);
}

static DenoisedCell cell_of_pixel(const Residual *residual, int x, int y)
{
    DenoisedCell cell = {.pixels = 1};
    for (int i = 0; i < RESIDUAL_SIGNALS; i++) {
        float difference = residual_at(residual, x, y)->difference[i];
        cell.difference[i] = difference;
        cell.squares[i] = difference * difference;
        float soft = soften(difference);
        float across =
            soften((residual_at(residual, x + 1, y)->mean[i] - residual_at(residual, x - 1, y)->mean[i]) / 2);
        float down =
            soften((residual_at(residual, x, y + 1)->mean[i] - residual_at(residual, x, y - 1)->mean[i]) / 2);
        cell.xx += across * across;
        cell.xy += across * down;
        cell.yy += down * down;
        cell.xd += across * soft;
        cell.yd += down * soft;
        cell.dd += soft * soft;
    }
    return cell;
}

static void add_cell(DenoisedCell *sum, const DenoisedCell *cell)
{
    sum->pixels += cell->pixels;
    for (int i = 0; i < RESIDUAL_SIGNALS; i++) {
        sum->difference[i] += cell->difference[i];
        sum->squares[i] += cell->squares[i];
    }
    sum->xx += cell->xx;
    sum->xy += cell->xy;
    sum->yy += cell->yy;
    sum->xd += cell->xd;
    sum->yd += cell->yd;
    sum->dd += cell->dd;
}

/* A square of cells, as far as the grid has them. */
static DenoisedCell sum_square(const DenoisedGrid *grid, int left, int top, int side)
{
    DenoisedCell sum = {0};
    for (int row = max_int(top, 0); row < min_int(top + side, grid->rows); row++) {
        for (int column = max_int(left, 0); column < min_int(left + side, grid->columns); column++) {
            add_cell(&sum, &grid->cells[(size_t)row * (size_t)grid->columns + (size_t)column]);
        }
    }
    return sum;
}

/* Joins the cells four by four, in place: each is read before it is overwritten. */
static void coarsen(DenoisedGrid *grid)
{
    DenoisedGrid coarse = {grid->cells, (grid->columns + 1) / 2, (grid->rows + 1) / 2, grid->cell_side * 2};
    DenoisedCell *next = coarse.cells;
    for (int row = 0; row < coarse.rows; row++) {
        for (int column = 0; column < coarse.columns; column++) {
            *next++ = sum_square(grid, 2 * column, 2 * row, 2);
        }
    }
    *grid = coarse;
}

static double color_sigmas(const DenoisedCell *window, double roughness)
{
    double pixels = window->pixels;
    double most = 0;
    for (int i = 0; i < RESIDUAL_SIGNALS; i++) {
        double mean = window->difference[i] / pixels;
        double spread = sqrt(fmax(window->squares[i] / pixels - mean * mean, 0));
        most = fmax(most, (fabs(mean) - ROUNDING_BIAS) / (spread + 2 * roughness + LEAST_SPREAD));
    }
    return most * sqrt(pixels) / COLOR_WIDTH;
}

/* What the best shift of the window explains, beside what it leaves, and beside the picture's noise. */
static double move_sigmas(const DenoisedCell *window, double roughness)
{
    double pixels = window->pixels;
    double xx = window->xx + LEAST_GRADIENT * pixels;
    double yy = window->yy + LEAST_GRADIENT * pixels;
    double xy = window->xy;
    double xd = window->xd;
    double yd = window->yd;
    double explained = fmax((yy * xd * xd - 2 * xy * xd * yd + xx * yd * yd) / (xx * yy - xy * xy), 0);
    double unexplained = fmax(window->dd - explained, 0) / pixels + LEAST_UNEXPLAINED;
    return sqrt(explained) / fmin(FIT_WIDTH * sqrt(unexplained), MOVE_WIDTH * (roughness + LEAST_ROUGHNESS));
}

static void search_grid(NoiseSearch *search, const DenoisedGrid *grid, const Residual *residual)
{
    double roughness = residual->roughness;
    double excess = fmax(portable_log((double)pair_size(search->pair) / USUAL_PIXELS), 0);
    double width = (1 + GROWTH_PER_E_FOLD * excess) * (residual->shares_samples ? SAME_SAMPLES_WIDTH : 1);
    for (int row = 0; row < grid->rows; row++) {
        for (int column = 0; column < grid->columns; column++) {
            DenoisedCell window =
                sum_square(grid, column - WINDOW_REACH, row - WINDOW_REACH, 2 * WINDOW_REACH + 1);
            if (window.pixels > 0) {
                double sigmas = fmax(color_sigmas(&window, roughness), move_sigmas(&window, roughness));
                noise_search_add(search, sigmas / width, grid->cell_side, column, row);
            }
        }
    }
}

bool denoised_search(NoiseSearch *search, const Residual *residual)
{
    const ImagePair *pair = search->pair;
    DenoisedGrid grid = {NEW(DenoisedCell, pair_size(pair)), pair->width, pair->height, 1};
    if (!grid.cells) {
        return false;
    }
    size_t pixel = 0;
    for (int y = 0; y < pair->height; y++) {
        for (int x = 0; x < pair->width; x++, pixel++) {
            grid.cells[pixel] = pair_ignores(pair, pixel) ? (DenoisedCell){0} : cell_of_pixel(residual, x, y);
        }
    }
    search_grid(search, &grid, residual);
    while (grid.columns > 2 || grid.rows > 2) {
        coarsen(&grid);
        search_grid(search, &grid, residual);
    }
    free(grid.cells);
    return true;
}
