/* Transforms a layer's weights for Winograd's filter. */
#include "denoise/convolution.h"

#include "math/lanes.h"

/* The filter as a polynomial, at 0, 1, -1, 2, -2 and infinity, each scaled for the interpolation. */
static void transform_filter(Float a, Float b, Float c, Float *to, ptrdiff_t stride)
{
    to[0] = a * 0.25f;
    to[stride] = (a + b + c) * (-1.0f / 6);
    to[2 * stride] = (a - b + c) * (-1.0f / 6);
    to[3 * stride] = (a + 2 * b + 4 * c) * (1.0f / 24);
    to[4 * stride] = (a - 2 * b + 4 * c) * (1.0f / 24);
    to[5 * stride] = c;
}

Convolution convolution_for_patches(const Convolution *layer, float *room)
{
    ptrdiff_t pairs = (ptrdiff_t)layer->inputs * layer->outputs;
    for (ptrdiff_t pair = 0; pair < pairs; pair += LANES) {
        Float columns[PATCH_INPUT_SIDE][3];
        for (ptrdiff_t x = 0; x < 3; x++) {
            const float *top = layer->weights + x * pairs + pair;
            transform_filter(load(top), load(top + 3 * pairs), load(top + 6 * pairs), &columns[0][x], 3);
        }
        for (ptrdiff_t y = 0; y < PATCH_INPUT_SIDE; y++) {
            Float row[PATCH_INPUT_SIDE];
            transform_filter(columns[y][0], columns[y][1], columns[y][2], row, 1);
            for (ptrdiff_t x = 0; x < PATCH_INPUT_SIDE; x++) {
                store(room + (y * PATCH_INPUT_SIDE + x) * pairs + pair, row[x]);
            }
        }
    }
    memcpy(room + PATCH_PRODUCTS * pairs, layer->weights + 9 * pairs, (size_t)layer->outputs * sizeof(float));
    return (Convolution){PATCH_INPUT_SIDE, layer->inputs, layer->outputs, room};
}
