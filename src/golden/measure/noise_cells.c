/* Sums over the difference of a pair, in square cells of any size. */
#include "golden/measure/noise_cells.h"

#include "base/integer.h"
#include "base/memory.h"

/* Keeps the squares of any float within range. */
#define BRIGHTEST 1e9f

/* A spike is this bright, where views start to roll off, and twice as bright as its neighbour. */
#define LEAST_SPIKE 0.5f

/* One pixel's signal. */
typedef struct {
    float expected;
    float actual;
    float brightest[SIDE_COUNT]; /* channel, whatever the signal; 0 where floats lose no light */
    float compressed; /* the root of the difference in 8-bit steps, less the step that rounding may make */
} PixelSignal;

static float signal_of(Vec4 light, NoiseSignal signal)
{
    float value = signal == SIGNAL_BRIGHTNESS   ? (light.x + light.y + light.z) / 3
                  : signal == SIGNAL_RED_GREEN  ? light.x - light.y
                  : signal == SIGNAL_BLUE_GREEN ? light.z - light.y
                                                : light.w;
    return clamp_float(value, -BRIGHTEST, BRIGHTEST);
}

static float brightest_of(Vec4 light)
{
    return clamp_float(vec3_largest(vec3(light.x, light.y, light.z)), 0, BRIGHTEST);
}

/* The slope of the sRGB curve over 255, with a square root standing in for its power of 0.58. */
static float step_at(float light, NoiseSignal signal)
{
    const float toe_slope = 1 / 12.92f;
    const float white_slope = 2.275f;
    return (signal == SIGNAL_ALPHA ? 1 : max_float(toe_slope, white_slope * sqrtf(light))) / UINT8_MAX;
}

static NoiseCell read_pixel(const ImagePair *pair, size_t pixel, NoiseSignal signal, PixelSignal *reading)
{
    Vec4 expected = pair_light(pair, SIDE_EXPECTED, pixel);
    Vec4 actual = pair_light(pair, SIDE_ACTUAL, pixel);
    float brightest[SIDE_COUNT] = {brightest_of(expected), brightest_of(actual)};
    float step = step_at((brightest[SIDE_EXPECTED] + brightest[SIDE_ACTUAL]) / 2, signal);
    *reading = (PixelSignal){.expected = signal_of(expected, signal), .actual = signal_of(actual, signal)};
    for (PairSide side = 0; side < SIDE_COUNT && !pair->is_linear; side++) {
        reading->brightest[side] = brightest[side];
    }
    float difference = reading->actual - reading->expected;
    reading->compressed = copysignf(sqrtf(max_float(fabsf(difference) / step - 1, 0)), difference);
    return (NoiseCell){
        .pixels = 1, .difference = difference, .difference_squared = difference * difference, .step = step};
}

static float spike_between(PixelSignal first, PixelSignal second, PairSide side)
{
    float brighter = max_float(first.brightest[side], second.brightest[side]);
    float darker = min_float(first.brightest[side], second.brightest[side]);
    return brighter > max_float(LEAST_SPIKE, 2 * darker) ? brighter - darker : 0;
}

static void add_neighbours(PixelSignal first, PixelSignal second, NoiseCell *first_cell,
                           NoiseCell *second_cell)
{
    /* A pixel has four neighbours, and the step to each has twice the variance of one pixel. */
    const float share = 1.0f / 8;
    float expected = first.expected - second.expected;
    float actual = first.actual - second.actual;
    float roughness = share * (actual - expected) * (actual - expected);
    float imbalance = share * (actual * actual - expected * expected);
    first_cell->roughness += roughness;
    second_cell->roughness += roughness;
    first_cell->imbalance += imbalance;
    second_cell->imbalance += imbalance;

    float spikes =
        share * (spike_between(first, second, SIDE_ACTUAL) - spike_between(first, second, SIDE_EXPECTED));
    first_cell->spikes += spikes;
    second_cell->spikes += spikes;

    float product = first.compressed * second.compressed;
    first_cell->products += product;
    first_cell->products_squared += product * product;
    first_cell->squares += (first.compressed * first.compressed + second.compressed * second.compressed) / 2;
}

bool noise_grid_fill(NoiseGrid *grid, NoiseCell *cells, const ImagePair *pair, NoiseSignal signal)
{
    *grid = (NoiseGrid){cells, pair->width, pair->height, 1};
    size_t width = (size_t)pair->width;
    PixelSignal *latest = NEW(PixelSignal, width); /* in each column */
    if (!latest) {
        return false;
    }
    for (size_t pixel = 0; pixel < pair_size(pair); pixel++) {
        size_t column = pixel % width;
        if (pair_ignores(pair, pixel)) {
            cells[pixel] = (NoiseCell){0};
            continue;
        }
        PixelSignal reading;
        cells[pixel] = read_pixel(pair, pixel, signal, &reading);
        if (column > 0 && !pair_ignores(pair, pixel - 1)) {
            add_neighbours(reading, latest[column - 1], &cells[pixel], &cells[pixel - 1]);
        }
        if (pixel >= width && !pair_ignores(pair, pixel - width)) {
            add_neighbours(reading, latest[column], &cells[pixel], &cells[pixel - width]);
        }
        latest[column] = reading;
    }
    free(latest);
    return true;
}

/* Both ends of each range are included. */
static NoiseCell sum_cells(const NoiseGrid *grid, int left, int top, int right, int bottom)
{
    NoiseCell sum = {0};
    for (int row = max_int(top, 0); row <= bottom && row < grid->rows; row++) {
        for (int column = max_int(left, 0); column <= right && column < grid->columns; column++) {
            const NoiseCell *cell = &grid->cells[(size_t)row * (size_t)grid->columns + (size_t)column];
            sum.pixels += cell->pixels;
            sum.difference += cell->difference;
            sum.difference_squared += cell->difference_squared;
            sum.step += cell->step;
            sum.spikes += cell->spikes;
            sum.roughness += cell->roughness;
            sum.imbalance += cell->imbalance;
            sum.products += cell->products;
            sum.products_squared += cell->products_squared;
            sum.squares += cell->squares;
        }
    }
    return sum;
}

NoiseCell noise_grid_sum(const NoiseGrid *grid, int column, int row, int reach)
{
    return sum_cells(grid, column - reach, row - reach, column + reach, row + reach);
}

/* In place: each cell is read before it is overwritten. */
void noise_grid_coarsen(NoiseGrid *grid)
{
    NoiseGrid coarse = {grid->cells, (grid->columns + 1) / 2, (grid->rows + 1) / 2, grid->cell_side * 2};
    NoiseCell *next = coarse.cells;
    for (int row = 0; row < coarse.rows; row++) {
        for (int column = 0; column < coarse.columns; column++) {
            *next++ = sum_cells(grid, 2 * column, 2 * row, 2 * column + 1, 2 * row + 1);
        }
    }
    *grid = coarse;
}
