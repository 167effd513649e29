/* The network's convolution against its formula. */
#include "base/memory.h"
#include "denoise/convolution.h"
#include "denoise/grid.h"
#include "math/random.h"
#include "support/check.h"

enum {
    WIDTH = 11, /* no multiple of any kernel's run */
    HEIGHT = 3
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

static void check_layer(Convolution layer, Activation activation, Isa isa)
{
    tw_error error;
    Grid from;
    Grid to;
    int count = (layer.side * layer.side * layer.inputs + 1) * layer.outputs;
    float *weights = NEW(float, (size_t)count);
    require(weights);
    require_ok(grid_create(&from, WIDTH, HEIGHT, layer.inputs, NULL, &error), error);
    require_ok(grid_create(&to, WIDTH, HEIGHT, layer.outputs, NULL, &error), error);
    fill_randomly(weights, count, HEIGHT);
    layer.weights = weights;
    for (int y = 0; y < HEIGHT; y++) {
        fill_randomly(grid_at(&from, 0, y), WIDTH * layer.inputs, (uint64_t)y);
    }
    for (int y = 0; y < HEIGHT; y++) {
        ConvolutionRow row = {grid_at(&from, 0, y), grid_stride(&from), grid_at(&to, 0, y), WIDTH,
                              activation};
        PICK_KERNEL(convolve_row, isa)(&layer, row);
        for (int i = 0; i < WIDTH * layer.outputs; i++) {
            assert_near(row.to[i],
                        expected_output(&layer, &from, i / layer.outputs, y, i % layer.outputs, activation),
                        1e-4);
        }
        assert_near(*grid_at(&to, WIDTH, y), 0, 0);
    }
    free(weights);
    free(from.memory);
    free(to.memory);
}

TEST(each_output_is_the_weighted_sum_of_its_neighbourhood_and_the_margin_stays_zero)
{
    for (Isa isa = ISA_BASE; isa <= ISA_AVX512; isa++) {
        check_layer((Convolution){1, 5, 16, NULL}, ACTIVATION_NONE, isa_choose(isa));
        check_layer((Convolution){1, 32, 96, NULL}, ACTIVATION_WEIGH, isa_choose(isa));
        check_layer((Convolution){3, 48, 64, NULL}, ACTIVATION_RECTIFY, isa_choose(isa));
        check_layer((Convolution){3, 48, 48, NULL}, ACTIVATION_REFINE, isa_choose(isa));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_output_is_the_weighted_sum_of_its_neighbourhood_and_the_margin_stays_zero),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
