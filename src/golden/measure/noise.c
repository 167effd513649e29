/* Tells a real change from Monte Carlo noise, given only the two pictures.
 *
 * Between two honest renders the difference in linear light has a mean of zero at every pixel, and is
 * independent from pixel to pixel. So its sum over a window is tested against the noise found in and around
 * that window: for windows of 3, 6, 12 … pixels up to the whole picture, which overlap by two thirds, in
 * brightness, in two colour differences and in alpha. Small windows see specks, and large ones see tints. */
#include "golden/measure/noise.h"

#include <string.h>

#include "base/memory.h"
#include "math/elementary.h"

enum {
    WINDOW_REACH = 1,  /* cells on each side of a window's centre */
    SURROUND_REACH = 3 /* likewise, for the neighbourhood that also gives a measure of the noise */
};

/* Noise is skewed, clipped and bent by the view's curve, so a noisier picture is a little darker. This share
 * of the noise is forgiven where one picture holds all of it. */
#define SKEW_ALLOWANCE 0.25

/* Rounding biases a smooth area by up to half a step, and less as noise dithers it. In steps of 8 bits. */
#define MOST_ROUNDING 0.5
#define LEAST_ROUNDING 0.15
#define ROUNDING_VARIANCE (2.0 / 12)

/* Keeps the squares of any float within range. */
#define BRIGHTEST 1e9f

typedef enum {
    SIGNAL_BRIGHTNESS,
    SIGNAL_RED_GREEN,
    SIGNAL_BLUE_GREEN,
    SIGNAL_ALPHA
} Signal;

/* Sums over the pixels of a square that are not ignored. Roughness is the variance that neighbouring pixels
 * show: it follows noise, and hardly a change that is smooth. */
typedef struct {
    float pixels;
    float difference;
    float difference_squared;
    float roughness; /* of the difference */
    float imbalance; /* the actual picture's roughness less the expected one's */
    float step;      /* the light between two 8-bit values */
} Cell;

typedef struct {
    Cell *cells;
    int columns;
    int rows;
    int cell_side; /* pixels */
} Grid;

typedef struct {
    const Pair *pair;
    double limit;
    double sigmas;
    bool *changed;
    int changed_side; /* of the cells that set `changed`; 0 before any did */
} Search;

static float signal_of(Vec4 light, Signal signal)
{
    float value = signal == SIGNAL_BRIGHTNESS   ? (light.x + light.y + light.z) / 3
                  : signal == SIGNAL_RED_GREEN  ? light.x - light.y
                  : signal == SIGNAL_BLUE_GREEN ? light.z - light.y
                                                : light.w;
    return clamp_float(value, -BRIGHTEST, BRIGHTEST);
}

/* The slope of the sRGB curve over 255, with a square root standing in for its power of 0.58. */
static float step_at(Vec4 light, Signal signal)
{
    const float toe_slope = 1 / 12.92f;
    const float white_slope = 2.275f;
    float brightest = clamp_float(vec3_largest(vec3(light.x, light.y, light.z)), 0, BRIGHTEST);
    return (signal == SIGNAL_ALPHA ? 1 : max_float(toe_slope, white_slope * sqrtf(brightest))) / UINT8_MAX;
}

/* `signals` holds both sides of each pixel. */
static void add_roughness(const Pair *pair, const Vec2 *signals, size_t first, size_t second, Cell *cells)
{
    if (pair_ignores(pair, first) || pair_ignores(pair, second)) {
        return;
    }
    /* A pixel has four neighbours, and the step to each has twice the variance of one pixel. */
    const float share = 1.0f / 8;
    float expected = signals[first].x - signals[second].x;
    float actual = signals[first].y - signals[second].y;
    float roughness = share * (actual - expected) * (actual - expected);
    float imbalance = share * (actual * actual - expected * expected);
    cells[first].roughness += roughness;
    cells[second].roughness += roughness;
    cells[first].imbalance += imbalance;
    cells[second].imbalance += imbalance;
}

static void fill_cells(const Pair *pair, Signal signal, Vec2 *signals, Cell *cells)
{
    size_t width = (size_t)pair->width;
    for (size_t pixel = 0; pixel < pair_size(pair); pixel++) {
        Vec4 expected = pair_light(pair, SIDE_EXPECTED, pixel);
        Vec4 actual = pair_light(pair, SIDE_ACTUAL, pixel);
        signals[pixel] = (Vec2){signal_of(expected, signal), signal_of(actual, signal)};
        float difference = signals[pixel].y - signals[pixel].x;
        cells[pixel] = pair_ignores(pair, pixel)
                           ? (Cell){0}
                           : (Cell){1, difference, difference * difference, 0, 0, step_at(expected, signal)};
        if (pixel % width > 0) {
            add_roughness(pair, signals, pixel, pixel - 1, cells);
        }
        if (pixel >= width) {
            add_roughness(pair, signals, pixel, pixel - width, cells);
        }
    }
}

/* The sum of the cells in a range of columns and rows, ends included, as far as the grid has them. */
static Cell sum_cells(const Grid *grid, int left, int top, int right, int bottom)
{
    Cell sum = {0};
    for (int row = top > 0 ? top : 0; row <= bottom && row < grid->rows; row++) {
        for (int column = left > 0 ? left : 0; column <= right && column < grid->columns; column++) {
            const Cell *cell = &grid->cells[(size_t)row * (size_t)grid->columns + (size_t)column];
            sum.pixels += cell->pixels;
            sum.difference += cell->difference;
            sum.difference_squared += cell->difference_squared;
            sum.roughness += cell->roughness;
            sum.imbalance += cell->imbalance;
            sum.step += cell->step;
        }
    }
    return sum;
}

static Cell sum_around(const Grid *grid, int column, int row, int reach)
{
    return sum_cells(grid, column - reach, row - reach, column + reach, row + reach);
}

/* Joins cells four by four, in place: each is read before it is overwritten. */
static void coarsen(Grid *grid)
{
    Grid coarse = {grid->cells, (grid->columns + 1) / 2, (grid->rows + 1) / 2, grid->cell_side * 2};
    Cell *next = coarse.cells;
    for (int row = 0; row < coarse.rows; row++) {
        for (int column = 0; column < coarse.columns; column++) {
            *next++ = sum_cells(grid, 2 * column, 2 * row, 2 * column + 1, 2 * row + 1);
        }
    }
    *grid = coarse;
}

/* How far the window's mean difference goes beyond what honest renders may show. */
static double unexplained_shift(const Cell *window)
{
    double noise = sqrt(window->roughness / window->pixels);
    double step = window->step / window->pixels;
    double lopsidedness = window->roughness > 0 ? fmin(1, fabsf(window->imbalance) / window->roughness) : 0;
    double rounding = fmax(MOST_ROUNDING * step - noise / 2, LEAST_ROUNDING * step);
    return fabsf(window->difference) / window->pixels - SKEW_ALLOWANCE * lopsidedness * noise - rounding;
}

/* The lesser of two tests, so that neither a firefly nor a lucky run of equal values counts. Student's t has
 * the window's own spread, and becomes a normal deviate as in Wallace 1959; the other has its surround's
 * roughness. Returns 0 for what cannot exceed `floor`. */
static double window_sigmas(const Grid *grid, int column, int row, double floor)
{
    Cell window = sum_around(grid, column, row, WINDOW_REACH);
    double pixels = window.pixels;
    double shift = pixels > 0 ? unexplained_shift(&window) : 0;
    if (shift <= 0) {
        return 0;
    }
    double step = window.step / pixels;
    double least_variance = ROUNDING_VARIANCE * step * step;
    double freedom = fmax(pixels - 1, 1);
    double spread =
        (window.difference_squared - (double)window.difference * window.difference / pixels) / freedom;
    double t_squared = shift * shift * pixels / fmax(spread, least_variance);
    if (t_squared <= floor * floor) {
        return 0;
    }
    Cell surround = sum_around(grid, column, row, SURROUND_REACH);
    double z_squared = shift * shift * pixels / fmax(surround.roughness / surround.pixels, least_variance);
    return sqrt(fmin(freedom * portable_log(1 + t_squared / freedom), z_squared));
}

static void mark_window(Search *search, const Grid *grid, int column, int row)
{
    const Pair *pair = search->pair;
    int side = grid->cell_side;
    if (search->changed_side > 0 && search->changed_side < side) {
        return;
    }
    if (search->changed_side > side) {
        memset(search->changed, 0, pair_size(pair) * sizeof(bool));
    }
    search->changed_side = side;
    int left = column > WINDOW_REACH ? (column - WINDOW_REACH) * side : 0;
    int top = row > WINDOW_REACH ? (row - WINDOW_REACH) * side : 0;
    for (int y = top; y < (row + WINDOW_REACH + 1) * side && y < pair->height; y++) {
        for (int x = left; x < (column + WINDOW_REACH + 1) * side && x < pair->width; x++) {
            size_t pixel = (size_t)y * (size_t)pair->width + (size_t)x;
            search->changed[pixel] = !pair_ignores(pair, pixel);
        }
    }
}

static void search_grid(Search *search, const Grid *grid)
{
    for (int row = 0; row < grid->rows; row++) {
        for (int column = 0; column < grid->columns; column++) {
            double sigmas = window_sigmas(grid, column, row, fmin(search->sigmas, search->limit));
            search->sigmas = fmax(search->sigmas, sigmas);
            if (sigmas > search->limit) {
                mark_window(search, grid, column, row);
            }
        }
    }
}

bool noise_measure(const Pair *pair, double limit, double *sigmas, bool *changed, tw_error *error)
{
    Cell *cells = NEW(Cell, pair_size(pair));
    Vec2 *signals = NEW(Vec2, pair_size(pair));
    bool ok = cells && signals;
    Search search = {.pair = pair, .limit = limit};
    search.changed = changed;
    for (Signal signal = 0; ok && signal <= (pair->has_alpha ? SIGNAL_ALPHA : SIGNAL_BLUE_GREEN); signal++) {
        fill_cells(pair, signal, signals, cells);
        Grid grid = {cells, pair->width, pair->height, 1};
        search_grid(&search, &grid);
        while (grid.columns > 2 || grid.rows > 2) {
            coarsen(&grid);
            search_grid(&search, &grid);
        }
    }
    *sigmas = search.sigmas;
    free(cells);
    free(signals);
    return ok || fail_memory(error);
}
