/* Structural similarity (Wang, Bovik, Sheikh and Simoncelli 2004), with the paper's window and constants. */
#include "golden/measure/ssim.h"

#include <string.h>

#define WINDOW_SIGMA 1.5
#define MEAN_STABILISER (0.01f * 0.01f)
#define VARIANCE_STABILISER (0.03f * 0.03f)

/* Stands for a factor of 1 in local_mean(). */
#define NO_SIDE SIDE_COUNT

static float channel_at(const MeasureTile *tile, PairSide side, int row, int column, int channel)
{
    if (side == NO_SIDE) {
        return 1;
    }
    Vec4 color = tile->display[side][row][column];
    return channel == 0 ? color.x : channel == 1 ? color.y : channel == 2 ? color.z : color.w;
}

/* The windowed mean of the product of one channel on two sides. */
static void local_mean(MeasureTile *tile, const TileKernel *window, int channel, PairSide first,
                       PairSide second, TileOutput *mean)
{
    for (int row = 0; row < TILE_SPAN; row++) {
        for (int column = 0; column < TILE_SPAN; column++) {
            tile->input.at[row][column] = channel_at(tile, first, row, column, channel) *
                                          channel_at(tile, second, row, column, channel);
        }
    }
    tile_filter(tile, window, window, mean);
}

static float similarity_at(const SsimWork *work, int row, int column)
{
    float expected = work->expected.at[row][column];
    float actual = work->actual.at[row][column];
    float expected_variance = work->expected_squared.at[row][column] - expected * expected;
    float actual_variance = work->actual_squared.at[row][column] - actual * actual;
    float covariance = work->product.at[row][column] - expected * actual;
    return (2 * expected * actual + MEAN_STABILISER) * (2 * covariance + VARIANCE_STABILISER) /
           ((expected * expected + actual * actual + MEAN_STABILISER) *
            (expected_variance + actual_variance + VARIANCE_STABILISER));
}

void ssim_of_tile(MeasureTile *tile, const ImagePair *pair, SsimWork *work, TileOutput *ssim)
{
    TileKernel window = tile_gaussian(WINDOW_SIGMA, SSIM_RADIUS, NULL);
    int channels = pair->has_alpha ? 4 : 3;
    memset(ssim, 0, sizeof *ssim);
    for (int channel = 0; channel < channels; channel++) {
        local_mean(tile, &window, channel, SIDE_EXPECTED, NO_SIDE, &work->expected);
        local_mean(tile, &window, channel, SIDE_ACTUAL, NO_SIDE, &work->actual);
        local_mean(tile, &window, channel, SIDE_EXPECTED, SIDE_EXPECTED, &work->expected_squared);
        local_mean(tile, &window, channel, SIDE_ACTUAL, SIDE_ACTUAL, &work->actual_squared);
        local_mean(tile, &window, channel, SIDE_EXPECTED, SIDE_ACTUAL, &work->product);
        for (int row = 0; row < tile->height; row++) {
            for (int column = 0; column < tile->width; column++) {
                ssim->at[row][column] += similarity_at(work, row, column) / (float)channels;
            }
        }
    }
}
