/* Runs the denoiser's network. src/tools/training/network.py is the same network, as it is trained. */
#include "denoise/network.h"

#include "base/memory.h"
#include "image/exr_library.h"
#include "math/lanes.h"

static const int WIDTHS[NETWORK_LEVELS] = {48, 64, 64, 64};

/* One convolution over a whole grid. */
typedef struct {
    const Inference *inference;
    const Convolution *layer;
    Activation activation;
    const Grid *from;
    const Grid *to;
    const FilmWindow *window; /* for the first */
} ConvolutionJob;

static Convolution next_layer(const Network *network, size_t *used, int side, int inputs, int outputs)
{
    Convolution layer = {side, inputs, outputs, network->weights + *used};
    *used += (size_t)(side * side * inputs + 1) * (size_t)outputs;
    return layer;
}

bool network_load(Network *network, tw_error *error)
{
    size_t count = network_weights_size / 2;
    *network = (Network){.weights = memory_new_aligned(count, sizeof(float))};
    if (!network->weights) {
        return fail_memory(error);
    }
    for (size_t i = 0; i < count; i++) {
        network->weights[i] =
            imath_half_to_float((uint16_t)(network_weights[2 * i] | network_weights[2 * i + 1] << 8));
    }
    size_t used = 0;
    network->entry = next_layer(network, &used, 1, FEATURE_COUNT, WIDTHS[0]);
    network->trust = next_layer(network, &used, 1, WIDTHS[0], TRUST_OUTPUTS);
    network->last = next_layer(network, &used, 3, WIDTHS[0], WIDTHS[0]);
    for (int depth = 0; depth < NETWORK_LEVELS; depth++) {
        NetworkLevel *level = &network->levels[depth];
        int width = WIDTHS[depth];
        level->first = next_layer(network, &used, 3, WIDTHS[depth > 0 ? depth - 1 : 0], width);
        level->second = next_layer(network, &used, 3, width, width);
        if (depth + 1 < NETWORK_LEVELS) {
            level->up = next_layer(network, &used, 1, WIDTHS[depth + 1], width);
            level->third = next_layer(network, &used, 3, width, width);
        }
        level->head = next_layer(network, &used, 1, width, HEAD_OUTPUTS);
    }
    return used == count ||
           fail_with(error, TW_SYSTEM, "the denoiser was built with the weights of another network");
}

static void convolve_into(const ConvolutionJob *step, const float *from, float *to)
{
    ConvolutionRow row = {from, grid_stride(step->from), NULL, step->from->width, step->activation};
    row.to = to;
    PICK_KERNEL(convolve_row, step->inference->isa)(step->layer, row);
}

/* Convolves a row into the worker's own. */
static const float *convolve_aside(const ConvolutionJob *step, int y, int worker)
{
    float *row = grid_at(&step->inference->rows, 0, worker);
    convolve_into(step, grid_at(step->from, 0, y), row);
    return row;
}

static void plain_row(void *context, size_t index, int worker)
{
    (void)worker;
    int y = (int)index;
    const ConvolutionJob *step = context;
    convolve_into(step, grid_at(step->from, 0, y), grid_at(step->to, 0, y));
}

static void prepare_row(void *context, size_t index, int worker)
{
    (void)worker;
    features_prepare_row(context, (int)index);
}

/* `from` is the grid of trust, which takes the noise. */
static void entry_row(void *context, size_t index, int worker)
{
    int y = (int)index;
    const ConvolutionJob *step = context;
    float *features = grid_at(&step->inference->rows, 0, worker);
    for (int x = 0; x < step->to->width; x++) {
        grid_at(step->from, x, y)[LAYER_COUNT] =
            features_of(step->window, x, y, features + (ptrdiff_t)x * FEATURE_COUNT);
    }
    convolve_into(step, features, grid_at(step->to, 0, y));
}

static void trust_row(void *context, size_t index, int worker)
{
    int y = (int)index;
    const ConvolutionJob *step = context;
    const float *odds = convolve_aside(step, y, worker);
    for (int x = 0; x < step->to->width; x++, odds += TRUST_OUTPUTS) {
        for (int layer = 0; layer < LAYER_COUNT; layer++) {
            grid_at(step->to, x, y)[layer] = odds[layer] / (1 + odds[layer]) + LEAST_TRUST;
        }
    }
}

/* Adds each result to the four pixels of `to` that it covers. */
static void up_row(void *context, size_t index, int worker)
{
    int y = (int)index;
    const ConvolutionJob *step = context;
    const Grid *to = step->to;
    const float *results = convolve_aside(step, y, worker);
    for (int row = 2 * y; row < 2 * y + 2 && row < to->height; row++) {
        for (int x = 0; x < to->width; x++) {
            float *sums = grid_at(to, x, row);
            const float *more = results + (ptrdiff_t)(x / 2) * to->channels;
            for (int i = 0; i < to->channels; i += LANES) {
                store(sums + i, load(sums + i) + load(more + i));
            }
        }
    }
}

static void run(PoolTask *task, ConvolutionJob step)
{
    pool_for(step.inference->pool, (size_t)step.from->height, task, &step);
}

/* Convolves `*values` into `*spare`, and swaps the two. */
static void advance(const Inference *inference, const Convolution *layer, Activation activation, Grid *values,
                    Grid *spare)
{
    Grid from = *values;
    run(plain_row, (ConvolutionJob){inference, layer, activation, &from, spare, NULL});
    *values = *spare;
    *spare = from;
}

static bool run_entry(Inference *inference, const FilmWindow *given, Grid *values, tw_error *error)
{
    FilmWindow window = *given;
    window.levels =
        memory_new_unset((size_t)values->width * (size_t)values->height, FEATURE_LEVELS * sizeof(float));
    if (!window.levels) {
        return fail_memory(error);
    }
    pool_for(inference->pool, (size_t)values->height, prepare_row, &window);
    run(entry_row, (ConvolutionJob){inference, &inference->network->entry, ACTIVATION_RECTIFY,
                                    &inference->trust, values, &window});
    free(window.levels);
    return true;
}

/* From the level before, to a level of half its size. */
static bool descend(Inference *inference, int depth, Grid *spare, tw_error *error)
{
    const NetworkLevel *level = &inference->network->levels[depth];
    const Grid *larger = &inference->embeddings[depth - 1];
    Grid *values = &inference->embeddings[depth];
    Grid half;
    bool ok = grid_create(&half, (larger->width + 1) / 2, (larger->height + 1) / 2, larger->channels,
                          inference->pool, error) &&
              grid_create(values, half.width, half.height, WIDTHS[depth], inference->pool, error) &&
              grid_create(spare, half.width, half.height, WIDTHS[depth], inference->pool, error);
    if (ok) {
        grid_halve(larger, &half, inference->pool);
        run(plain_row, (ConvolutionJob){inference, &level->first, ACTIVATION_RECTIFY, &half, values, NULL});
        advance(inference, &level->second, ACTIVATION_REFINE, values, spare);
    }
    free(half.memory);
    return ok;
}

static bool run_levels(Inference *inference, Grid spares[NETWORK_LEVELS], tw_error *error)
{
    const Network *network = inference->network;
    Grid *embeddings = inference->embeddings;
    if (!grid_create(spares, embeddings->width, embeddings->height, WIDTHS[0], inference->pool, error)) {
        return false;
    }
    advance(inference, &network->levels[0].first, ACTIVATION_RECTIFY, embeddings, spares);
    advance(inference, &network->levels[0].second, ACTIVATION_REFINE, embeddings, spares);
    run(trust_row,
        (ConvolutionJob){inference, &network->trust, ACTIVATION_WEIGH, embeddings, &inference->trust, NULL});
    for (int depth = 1; depth < NETWORK_LEVELS; depth++) {
        if (!descend(inference, depth, &spares[depth], error)) {
            return false;
        }
    }
    for (int depth = NETWORK_LEVELS - 2; depth >= 0; depth--) {
        const NetworkLevel *level = &network->levels[depth];
        run(up_row, (ConvolutionJob){inference, &level->up, ACTIVATION_NONE, &embeddings[depth + 1],
                                     &embeddings[depth], NULL});
        advance(inference, &level->third, ACTIVATION_REFINE, &embeddings[depth], &spares[depth]);
    }
    advance(inference, &network->last, ACTIVATION_REFINE, embeddings, spares);
    return true;
}

bool inference_run(Inference *inference, const FilmWindow *window, tw_error *error)
{
    int width = window->region.width;
    int height = window->region.height;
    Grid spares[NETWORK_LEVELS] = {0};
    bool ok = grid_create(&inference->rows, width, pool_size(inference->pool), HEAD_OUTPUTS, inference->pool,
                          error) &&
              grid_create(&inference->trust, width, height, LAYER_COUNT + 1, inference->pool, error) &&
              grid_create(inference->embeddings, width, height, WIDTHS[0], inference->pool, error) &&
              run_entry(inference, window, inference->embeddings, error) &&
              run_levels(inference, spares, error);
    for (int depth = 0; depth < NETWORK_LEVELS; depth++) {
        free(spares[depth].memory);
    }
    return ok;
}

void inference_free(Inference *inference)
{
    for (int depth = 0; depth < NETWORK_LEVELS; depth++) {
        free(inference->embeddings[depth].memory);
    }
    free(inference->trust.memory);
    free(inference->rows.memory);
}

const float *inference_weights(const Inference *inference, int depth, int y, int worker)
{
    const Convolution *head = &inference->network->levels[depth].head;
    return convolve_aside(
        &(ConvolutionJob){inference, head, ACTIVATION_WEIGH, &inference->embeddings[depth], NULL, NULL}, y,
        worker);
}
