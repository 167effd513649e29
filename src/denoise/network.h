/* The denoiser's network: a U-Net (Ronneberger et al. 2015) that turns features into embeddings, at four
 * sizes. */
#ifndef DENOISE_NETWORK_H
#define DENOISE_NETWORK_H

#include "denoise/features.h"
#include "denoise/stream.h"

enum {
    NETWORK_LEVELS = 4,
    NETWORK_CELL = 1 << (NETWORK_LEVELS - 1), /* the side of a pixel of the last level */
    TRUST_OUTPUTS = MOST_LANES,               /* of which each layer of light uses one */
    SLOTS = 32,                               /* a head's outputs for each layer of light */
    HEAD_OUTPUTS = SLOTS * LAYER_COUNT
};

#define LEAST_TRUST (1.0f / 256)

typedef struct {
    Convolution first;
    Convolution second;
    Convolution up; /* these two are not in the last level */
    Convolution third;
    Convolution head;
} NetworkLevel;

typedef struct {
    Convolution entry;
    Convolution trust;
    Convolution last;
    NetworkLevel levels[NETWORK_LEVELS];
    float *weights;
    float *patch_weights;
} Network;

/* The trained weights as little-endian half floats, in the order of the Network's fields. */
extern const unsigned char network_weights[];
extern const size_t network_weights_size;

/* Free it after a failure too. */
bool network_load(Network *network, tw_error *error);
void network_free(Network *network);

/* The steps that the weights of the filter are made from. */
typedef struct {
    StreamStep *encoded;                    /* for the layer of trust */
    StreamStep *embeddings[NETWORK_LEVELS]; /* for each level's head */
} NetworkOutputs;

/* Adds the steps that follow the entry layer. */
NetworkOutputs network_add_steps(const Network *network, Stream *stream, StreamStep *entry);

/* Adds a step that makes the next level of another's grid. */
StreamStep *network_add_halving(Stream *stream, StreamStep *larger);

/* Applies a layer with a side of 1 to `width` pixels. */
void network_apply(const Convolution *layer, Activation activation, Isa isa, const float *from, int width,
                   float *to);

#endif
