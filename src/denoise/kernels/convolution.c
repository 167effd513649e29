/* Convolution. The lanes are channels, so each sum has the same order at every width. */
#include "denoise/convolution.h"

#include "denoise/grid.h"
#include "math/lanes_elementary.h"

/* The sums of this many pixels and sets of lanes stay in registers. */
enum {
    RUN = LANES == 16 ? 8 : LANES == 8 ? 5 : 3,
    MOST_SETS = LANES == 16 ? 3 : LANES == 8 ? 2 : 4
};

_Static_assert((int)RUN <= (int)MOST_RUN && (int)RUN <= (int)GRID_OVERRUN,
               "a last, partial run reads within the grid");

/* A run of pixels times a matrix. */
typedef struct {
    const float *from[3]; /* the first pixel's inputs, in `side` rows of `side` pixels */
    ptrdiff_t side;
    ptrdiff_t inputs;
    ptrdiff_t outputs;
    const float *weights;
    float *to;
    ptrdiff_t count; /* of the pixels that are written */
} RunProduct;

/* Fills in `sets` sets of outputs from `first` on. */
LANE_INLINE void multiply_sets(const RunProduct *run, ptrdiff_t first, ptrdiff_t sets)
{
    ptrdiff_t inputs = run->inputs;
    ptrdiff_t outputs = run->outputs;
    const float *weights = run->weights + first;
    Float sums[RUN][MOST_SETS] = {0};
    for (ptrdiff_t y = 0; y < run->side; y++) {
        const float *from = run->from[y];
        for (const float *end = from + run->side * inputs; from < end; from++, weights += outputs) {
#pragma GCC unroll 8
            for (ptrdiff_t pixel = 0; pixel < RUN; pixel++) {
#pragma GCC unroll 4
                for (ptrdiff_t set = 0; set < sets; set++) {
                    sums[pixel][set] += from[pixel * inputs] * load(weights + set * LANES);
                }
            }
        }
    }
    float *to = run->to + first;
    ptrdiff_t count = run->count;
#pragma GCC unroll 8
    for (ptrdiff_t pixel = 0; pixel < RUN; pixel++) {
#pragma GCC unroll 4
        for (ptrdiff_t set = 0; set < sets; set++) {
            if (pixel < count) {
                store(to + pixel * outputs + set * LANES, sums[pixel][set]);
            }
        }
    }
}

static void multiply(const RunProduct *run)
{
    for (ptrdiff_t first = 0, sets; first < run->outputs; first += sets * LANES) {
        ptrdiff_t left = (run->outputs - first) / LANES;
        sets = left % MOST_SETS == 0 ? MOST_SETS : left % 2 == 0 ? 2 : 1;
        if (sets == MOST_SETS) {
            multiply_sets(run, first, MOST_SETS);
        } else if (sets == 2) {
            multiply_sets(run, first, 2);
        } else {
            multiply_sets(run, first, 1);
        }
    }
}

static const float *biases_of(const Convolution *layer)
{
    return layer->weights + convolution_size(layer->side, layer->inputs, layer->outputs) - layer->outputs;
}

LANE_INLINE Float activate(Float sum, Activation activation, const float *inputs, ptrdiff_t at)
{
    switch (activation) {
    case ACTIVATION_RECTIFY:
        return at_least(sum, 0);
    case ACTIVATION_REFINE:
        return at_least(sum + load(inputs + at), 0);
    case ACTIVATION_WEIGH:
        return power_of_2(clamp(sum, -MOST_LOGIT, MOST_LOGIT));
    default:
        return sum;
    }
}

static void convolve_pixels(const Convolution *layer, const ConvolutionRows *rows)
{
    ptrdiff_t reach = layer->side / 2;
    ptrdiff_t outputs = layer->outputs;
    RunProduct run = {
        .side = layer->side, .inputs = layer->inputs, .outputs = outputs, .weights = layer->weights};
    for (ptrdiff_t x = 0; x < rows->width; x += RUN) {
        for (ptrdiff_t y = 0; y < layer->side; y++) {
            run.from[y] = rows->from[y] + (x - reach) * run.inputs;
        }
        run.to = rows->to[0] + x * outputs;
        run.count = rows->width - x;
        multiply(&run);
    }
    const float *biases = biases_of(layer);
    const float *inputs = rows->from[reach];
    float *to = rows->to[0];
    Activation activation = rows->activation;
    for (ptrdiff_t at = 0, end = rows->width * outputs; at < end;) {
        for (ptrdiff_t i = 0; i < outputs; i += LANES, at += LANES) {
            store(to + at, activate(load(to + at) + load(biases + i), activation, inputs, at));
        }
    }
}

/* The transpose of the interpolation at the points of patch_weights.c. */
LANE_INLINE void transform_inputs(const Float from[PATCH_INPUT_SIDE], Float to[PATCH_INPUT_SIDE])
{
    Float even_of_one = from[4] - 4 * from[2];
    Float odd_of_one = from[3] - 4 * from[1];
    Float even_of_two = from[4] - from[2];
    Float odd_of_two = 2 * (from[3] - from[1]);
    to[0] = 4 * (from[0] - from[2]) + even_of_two;
    to[1] = even_of_one + odd_of_one;
    to[2] = even_of_one - odd_of_one;
    to[3] = even_of_two + odd_of_two;
    to[4] = even_of_two - odd_of_two;
    to[5] = (from[5] - from[3]) - 2 * odd_of_two;
}

LANE_INLINE void transform_products(const Float from[PATCH_INPUT_SIDE], Float to[PATCH_SIDE])
{
    Float even_of_one = from[1] + from[2];
    Float odd_of_one = from[1] - from[2];
    Float even_of_two = from[3] + from[4];
    Float odd_of_two = from[3] - from[4];
    to[0] = from[0] + even_of_one + even_of_two;
    to[1] = odd_of_one + 2 * odd_of_two;
    to[2] = even_of_one + 4 * even_of_two;
    to[3] = odd_of_one + 8 * odd_of_two + from[5];
}

/* One set of channels of the patch whose first input is at `at`. Its factors go `stride` floats apart. */
static void enter_patch(const ConvolutionRows *rows, ptrdiff_t at, ptrdiff_t channels, float *to,
                        ptrdiff_t stride)
{
    Float across[PATCH_INPUT_SIDE][PATCH_INPUT_SIDE];
    for (ptrdiff_t y = 0; y < PATCH_INPUT_SIDE; y++) {
        const float *from = rows->from[y] + at;
        const Float row[] = {load(from),
                             load(from + channels),
                             load(from + 2 * channels),
                             load(from + 3 * channels),
                             load(from + 4 * channels),
                             load(from + 5 * channels)};
        transform_inputs(row, across[y]);
    }
    for (ptrdiff_t x = 0; x < PATCH_INPUT_SIDE; x++) {
        Float column[PATCH_INPUT_SIDE];
        transform_inputs((const Float[]){across[0][x], across[1][x], across[2][x], across[3][x], across[4][x],
                                         across[5][x]},
                         column);
#pragma GCC unroll 6
        for (ptrdiff_t y = 0; y < PATCH_INPUT_SIDE; y++) {
            store(to + (y * PATCH_INPUT_SIDE + x) * stride, column[y]);
        }
    }
}

/* The way back, for the set of channels from `first` on, of the patch that starts at the pixel `left`. */
static void leave_patch(const Convolution *layer, const ConvolutionRows *rows, ptrdiff_t left,
                        ptrdiff_t first, const float *products)
{
    ptrdiff_t outputs = layer->outputs;
    ptrdiff_t stride = RUN * outputs;
    Float across[PATCH_INPUT_SIDE][PATCH_SIDE];
    for (ptrdiff_t y = 0; y < PATCH_INPUT_SIDE; y++, products += PATCH_INPUT_SIDE * stride) {
        const Float row[] = {load(products),
                             load(products + stride),
                             load(products + 2 * stride),
                             load(products + 3 * stride),
                             load(products + 4 * stride),
                             load(products + 5 * stride)};
        transform_products(row, across[y]);
    }
    Float bias = load(biases_of(layer) + first);
    bool refines = rows->activation == ACTIVATION_REFINE;
    for (ptrdiff_t x = 0; x < PATCH_SIDE && left + x < rows->width; x++) {
        Float column[PATCH_SIDE];
        transform_products((const Float[]){across[0][x], across[1][x], across[2][x], across[3][x],
                                           across[4][x], across[5][x]},
                           column);
        ptrdiff_t at = (left + x) * outputs + first;
#pragma GCC unroll 4
        for (ptrdiff_t y = 0; y < PATCH_SIDE; y++) {
            if (rows->to[y]) {
                Float sum = column[y] + bias;
                store(rows->to[y] + at, at_least(refines ? sum + load(rows->from[y + 1] + at) : sum, 0));
            }
        }
    }
}

/* The run of patches that starts at the pixel `left`. Any that lie beyond the row repeat the first. */
static void convolve_patches(const Convolution *layer, const ConvolutionRows *rows, ptrdiff_t left)
{
    ptrdiff_t inputs = layer->inputs;
    ptrdiff_t outputs = layer->outputs;
    ptrdiff_t count = (rows->width - left + PATCH_SIDE - 1) / PATCH_SIDE;
    float *factors = rows->scratch;
    float *products = rows->scratch + CONVOLUTION_SCRATCH / 2;
    for (ptrdiff_t patch = 0; patch < RUN; patch++) {
        ptrdiff_t x = left + (patch < count ? patch * PATCH_SIDE : 0);
        for (ptrdiff_t i = 0; i < inputs; i += LANES) {
            enter_patch(rows, (x - 1) * inputs + i, inputs, factors + patch * inputs + i, RUN * inputs);
        }
    }
    for (ptrdiff_t i = 0; i < PATCH_PRODUCTS; i++) {
        multiply(&(RunProduct){{factors + i * RUN * inputs},
                               1,
                               inputs,
                               outputs,
                               layer->weights + i * inputs * outputs,
                               products + i * RUN * outputs,
                               count});
    }
    for (ptrdiff_t patch = 0; patch < RUN && patch < count; patch++) {
        for (ptrdiff_t i = 0; i < outputs; i += LANES) {
            leave_patch(layer, rows, left + patch * PATCH_SIDE, i, products + patch * outputs + i);
        }
    }
}

void KERNEL(convolve)(const Convolution *layer, const ConvolutionRows *rows)
{
    if (layer->side != PATCH_INPUT_SIDE) {
        convolve_pixels(layer, rows);
        return;
    }
    for (ptrdiff_t left = 0; left < rows->width; left += (ptrdiff_t)RUN * PATCH_SIDE) {
        convolve_patches(layer, rows, left);
    }
}
