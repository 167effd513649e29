/* The network's convolution against its formula. */
#include "base/memory.h"
#include "denoise/convolution.h"
#include "denoise/grid.h"
#include "math/random.h"
#include "support/check.h"

enum {
    WIDTH = 34, /* no multiple of any kernel's run, of pixels or of patches */
    HEIGHT = 5
};

static void fill_randomly(float *values, int count, uint64_t seed)
{
    for (int i = 0; i < count; i++) {
        values[i] = random_unit(seed, (uint64_t)i) - 0.5f;
    }
}

static double expected_output(const Convolution *layer, const Grid *grid, int x, int y, int output,
                              Activation activation)
{
    int reach = layer->side / 2;
    const float *weight = layer->weights + output;
    double sum = 0;
    for (int row = y - reach; row <= y + reach; row++) {
        for (int column = x - reach; column <= x + reach; column++) {
            bool is_inside = row >= 0 && row < HEIGHT && column >= 0 && column < WIDTH;
            for (int input = 0; input < layer->inputs; input++, weight += layer->outputs) {
                sum += is_inside ? (double)*weight * grid_at(grid, column, row)[input] : 0;
            }
        }
    }
    sum += *weight + (activation == ACTIVATION_REFINE ? grid_at(grid, x, y)[output] : 0);
    return activation == ACTIVATION_NONE ? sum : activation == ACTIVATION_WEIGH ? exp2(sum) : fmax(sum, 0);
}

static void convolve_grid(const Convolution *layer, const Grid *from, const Grid *to, Activation activation,
                          Isa isa)
{
    int rows_at_once = layer->side == PATCH_INPUT_SIDE ? PATCH_SIDE : 1;
    float *scratch = NEW(float, CONVOLUTION_SCRATCH);
    require(scratch);
    for (int y = 0; y < HEIGHT; y += rows_at_once) {
        ConvolutionRows rows = {.width = WIDTH, .activation = activation, .scratch = scratch};
        for (int i = 0; i < layer->side; i++) {
            rows.from[i] = grid_at(from, 0, y + i - (layer->side > 1));
        }
        for (int i = 0; i < rows_at_once && y + i < HEIGHT; i++) {
            rows.to[i] = grid_at(to, 0, y + i);
        }
        PICK_KERNEL(convolve, isa)(layer, &rows);
    }
    free(scratch);
}

static void check_layer(Convolution layer, Activation activation, bool in_patches)
{
    tw_error error;
    Grid from = {WIDTH, HEIGHT, layer.inputs, HEIGHT, NULL};
    Grid to = {WIDTH, HEIGHT, layer.outputs, HEIGHT, NULL};
    size_t count = convolution_size(layer.side, layer.inputs, layer.outputs);
    float *weights = NEW(float, count + convolution_size(PATCH_INPUT_SIDE, layer.inputs, layer.outputs));
    require(weights);
    require_ok(grid_allocate(&from, &error), error);
    require_ok(grid_allocate(&to, &error), error);
    fill_randomly(weights, (int)count, HEIGHT);
    layer.weights = weights;
    for (int y = 0; y < HEIGHT; y++) {
        fill_randomly(grid_at(&from, 0, y), WIDTH * layer.inputs, (uint64_t)y);
    }
    const Convolution used = in_patches ? convolution_for_patches(&layer, weights + count) : layer;
    for (Isa isa = ISA_BASE; isa <= isa_choose(ISA_AVX512); isa++) {
        convolve_grid(&used, &from, &to, activation, isa);
        for (int y = 0; y < HEIGHT; y++) {
            for (int i = y; i < WIDTH * layer.outputs; i += HEIGHT) {
                assert_near(
                    grid_at(&to, 0, y)[i],
                    expected_output(&layer, &from, i / layer.outputs, y, i % layer.outputs, activation),
                    1e-4);
            }
            assert_near(*grid_at(&to, WIDTH, y), 0, 0);
        }
    }
    free(weights);
    free(from.memory);
    free(to.memory);
}

TEST(each_output_is_the_weighted_sum_of_its_neighbourhood_and_the_margin_stays_zero)
{
    check_layer((Convolution){1, 5, 16, NULL}, ACTIVATION_NONE, false);
    check_layer((Convolution){1, 32, 96, NULL}, ACTIVATION_WEIGH, false);
    check_layer((Convolution){3, 48, 64, NULL}, ACTIVATION_RECTIFY, false);
    check_layer((Convolution){3, 48, 48, NULL}, ACTIVATION_REFINE, false);
}

TEST(patches_give_the_same_sums)
{
    check_layer((Convolution){3, 48, 64, NULL}, ACTIVATION_RECTIFY, true);
    check_layer((Convolution){3, 48, 48, NULL}, ACTIVATION_REFINE, true);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_output_is_the_weighted_sum_of_its_neighbourhood_and_the_margin_stays_zero),
        cmocka_unit_test(patches_give_the_same_sums),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
