/* Convolution. The lanes are output channels, so each sum has the same order at every width. */
#include "denoise/convolution.h"

#include "denoise/grid.h"
#include "math/lanes_elementary.h"

/* The sums of this many pixels and sets of lanes stay in registers. */
enum {
    RUN = LANES == 16 ? 8 : LANES == 8 ? 5 : 3,
    MOST_SETS = LANES == 16 ? 3 : LANES == 8 ? 2 : 4
};

_Static_assert((int)RUN <= (int)GRID_OVERRUN, "a last, partial run reads within the grid");

LANE_INLINE Float activate(Float sum, Activation activation, const float *input)
{
    switch (activation) {
    case ACTIVATION_RECTIFY:
        return at_least(sum, 0);
    case ACTIVATION_REFINE:
        return at_least(sum + load(input), 0);
    case ACTIVATION_WEIGH:
        return power_of_2(clamp(sum, -MOST_LOGIT, MOST_LOGIT));
    default:
        return sum;
    }
}

/* Fills in `sets` sets of outputs from `first` on, for the run of pixels that starts at `x`. */
LANE_INLINE void convolve_run(const Convolution *layer, const ConvolutionRow *row, ptrdiff_t x,
                              ptrdiff_t first, ptrdiff_t sets)
{
    ptrdiff_t inputs = layer->inputs;
    ptrdiff_t outputs = layer->outputs;
    ptrdiff_t reach = layer->side / 2;
    const float *weights = layer->weights + first;
    Float sums[RUN][MOST_SETS] = {0};
    for (ptrdiff_t y = -reach; y <= reach; y++) {
        const float *from = row->from + y * row->stride + (x - reach) * inputs;
        for (const float *end = from + layer->side * inputs; from < end; from++, weights += outputs) {
#pragma GCC unroll 8
            for (ptrdiff_t pixel = 0; pixel < RUN; pixel++) {
#pragma GCC unroll 4
                for (ptrdiff_t set = 0; set < sets; set++) {
                    sums[pixel][set] += from[pixel * inputs] * load(weights + set * LANES);
                }
            }
        }
    }
#pragma GCC unroll 8
    for (ptrdiff_t pixel = 0; pixel < RUN; pixel++) {
#pragma GCC unroll 4
        for (ptrdiff_t set = 0; set < sets; set++) {
            ptrdiff_t at = (x + pixel) * outputs + first + set * LANES;
            if (x + pixel < row->width) {
                store(row->to + at, sums[pixel][set] + load(weights + set * LANES));
            }
        }
    }
}

void KERNEL(convolve_row)(const Convolution *layer, ConvolutionRow row)
{
    for (ptrdiff_t first = 0, sets; first < layer->outputs; first += sets * LANES) {
        ptrdiff_t left = (layer->outputs - first) / LANES;
        sets = left % MOST_SETS == 0 ? MOST_SETS : left % 2 == 0 ? 2 : 1;
        for (ptrdiff_t x = 0; x < row.width; x += RUN) {
            if (sets == MOST_SETS) {
                convolve_run(layer, &row, x, first, MOST_SETS);
            } else if (sets == 2) {
                convolve_run(layer, &row, x, first, 2);
            } else {
                convolve_run(layer, &row, x, first, 1);
            }
        }
    }
    for (ptrdiff_t at = 0; at < (ptrdiff_t)row.width * layer->outputs; at += LANES) {
        store(row.to + at, activate(load(row.to + at), row.activation,
                                    row.activation == ACTIVATION_REFINE ? row.from + at : NULL));
    }
}
