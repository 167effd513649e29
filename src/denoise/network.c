/* Runs the denoiser's network. src/tools/training/network.py is the same network, as it is trained. */
#include "denoise/network.h"

#include "base/memory.h"
#include "image/exr_library.h"
#include "math/lanes.h"

static const int WIDTHS[NETWORK_LEVELS] = {48, 64, 64, 64};

/* The larger levels work in patches. In the smaller ones, a patch would carry rounding too far. */
enum {
    PATCHED_LEVELS = 2,
    PATCHED_LAYERS = 3 * PATCHED_LEVELS + 1
};

_Static_assert(PATCH_SIDE << (PATCHED_LEVELS - 1) <= NETWORK_CELL, "patches lie within the cells");

static Convolution next_layer(const Network *network, size_t *used, int side, int inputs, int outputs)
{
    Convolution layer = {side, inputs, outputs, network->weights + *used};
    *used += convolution_size(side, inputs, outputs);
    return layer;
}

static bool turn_to_patches(Network *network, tw_error *error)
{
    NetworkLevel *levels = network->levels;
    Convolution *layers[PATCHED_LAYERS] = {&levels[0].first, &levels[0].second, &levels[0].third,
                                           &levels[1].first, &levels[1].second, &levels[1].third,
                                           &network->last};
    size_t starts[PATCHED_LAYERS + 1] = {0};
    for (int i = 0; i < PATCHED_LAYERS; i++) {
        starts[i + 1] = starts[i] + convolution_size(PATCH_INPUT_SIDE, layers[i]->inputs, layers[i]->outputs);
    }
    network->patch_weights = memory_new_unset(starts[PATCHED_LAYERS], sizeof(float));
    for (int i = 0; network->patch_weights && i < PATCHED_LAYERS; i++) {
        *layers[i] = convolution_for_patches(layers[i], network->patch_weights + starts[i]);
    }
    return network->patch_weights || fail_memory(error);
}

bool network_load(Network *network, tw_error *error)
{
    size_t count = network_weights_size / 2;
    *network = (Network){.weights = memory_new_unset(count, sizeof(float))};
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
    if (used != count) {
        return fail_with(error, TW_SYSTEM, "the denoiser was built with the weights of another network");
    }
    return turn_to_patches(network, error);
}

void network_free(Network *network)
{
    free(network->weights);
    free(network->patch_weights);
}

void network_apply(const Convolution *layer, Activation activation, Isa isa, const float *from, int width,
                   float *to)
{
    ConvolutionRows rows = {.from = {from}, .width = width, .activation = activation};
    rows.to[0] = to;
    PICK_KERNEL(convolve, isa)(layer, &rows);
}

static void convolve_span(const StepSpan *span)
{
    const StreamStep *step = span->step;
    ConvolutionRows rows = {.width = span->width, .activation = step->activation, .scratch = span->scratch};
    for (int i = 0; i < step->layer->side; i++) {
        rows.from[i] = grid_at(&step->inputs[0].step->grid, span->x, span->y - 1 + i);
    }
    for (int i = 0; i < step->rows_at_once && span->y + i < step->grid.height; i++) {
        rows.to[i] = grid_at(&step->grid, span->x, span->y + i);
    }
    PICK_KERNEL(convolve, span->isa)(step->layer, &rows);
}

static StreamStep *add_convolution(Stream *stream, StreamStep *from, const Convolution *layer,
                                   Activation activation)
{
    return stream_add(stream, (StreamStep){.make = convolve_span,
                                           .level = from->level,
                                           .channels = layer->outputs,
                                           .rows_at_once = layer->side - 2,
                                           .inputs = {{from, 1}},
                                           .layer = layer,
                                           .activation = activation});
}

static void halve_span(const StepSpan *span)
{
    grid_halve(&span->step->inputs[0].step->grid, &span->step->grid, span->x, span->y, span->width);
}

StreamStep *network_add_halving(Stream *stream, StreamStep *larger)
{
    return stream_add(stream, (StreamStep){.make = halve_span,
                                           .level = larger->level + 1,
                                           .channels = larger->channels,
                                           .inputs = {{larger, 0}}});
}

/* Adds each result of the smaller level to the four pixels of the larger one that it covers. */
static void raise_span(const StepSpan *span)
{
    const StreamStep *step = span->step;
    network_apply(step->layer, ACTIVATION_NONE, span->isa,
                  grid_at(&step->inputs[1].step->grid, span->x / 2, span->y / 2), (span->width + 1) / 2,
                  span->scratch);
    ptrdiff_t channels = step->channels;
    for (int y = span->y; y < span->y + 2 && y < step->grid.height; y++) {
        const float *skipped = grid_at(&step->inputs[0].step->grid, span->x, y);
        float *sums = grid_at(&step->grid, span->x, y);
        for (ptrdiff_t x = 0; x < span->width; x++) {
            const float *more = span->scratch + x / 2 * channels;
            for (ptrdiff_t i = 0; i < channels; i += LANES, skipped += LANES, sums += LANES) {
                store(sums, load(skipped) + load(more + i));
            }
        }
    }
}

NetworkOutputs network_add_steps(const Network *network, Stream *stream, StreamStep *entry)
{
    NetworkOutputs outputs = {0};
    StreamStep **embeddings = outputs.embeddings;
    for (int depth = 0; depth < NETWORK_LEVELS; depth++) {
        const NetworkLevel *level = &network->levels[depth];
        StreamStep *values = depth > 0 ? network_add_halving(stream, embeddings[depth - 1]) : entry;
        values = add_convolution(stream, values, &level->first, ACTIVATION_RECTIFY);
        embeddings[depth] = add_convolution(stream, values, &level->second, ACTIVATION_REFINE);
    }
    outputs.encoded = embeddings[0];
    for (int depth = NETWORK_LEVELS - 2; depth >= 0; depth--) {
        const NetworkLevel *level = &network->levels[depth];
        StreamStep *sums =
            stream_add(stream, (StreamStep){.make = raise_span,
                                            .level = depth,
                                            .channels = WIDTHS[depth],
                                            .rows_at_once = 2,
                                            .inputs = {{embeddings[depth], 0}, {embeddings[depth + 1], 0}},
                                            .layer = &level->up});
        embeddings[depth] = add_convolution(stream, sums, &level->third, ACTIVATION_REFINE);
    }
    embeddings[0] = add_convolution(stream, embeddings[0], &network->last, ACTIVATION_REFINE);
    return outputs;
}
