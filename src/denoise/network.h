/* The denoiser's network: a U-Net (Ronneberger et al. 2015) that turns features into embeddings, at four
 * sizes. */
#ifndef DENOISE_NETWORK_H
#define DENOISE_NETWORK_H

#include "denoise/convolution.h"
#include "denoise/features.h"
#include "denoise/grid.h"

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
    float *weights; /* free() it */
} Network;

/* The trained weights as little-endian half floats, in the order of the Network's fields. */
extern const unsigned char network_weights[];
extern const size_t network_weights_size;

bool network_load(Network *network, tw_error *error);

/* The network at work on one rectangle. */
typedef struct {
    const Network *network;
    Isa isa;
    Pool *pool;
    Grid embeddings[NETWORK_LEVELS]; /* for each level's head */
    Grid trust;                      /* LAYER_COUNT weights, and the noise that features_of() gave */
    Grid rows;                       /* one for each worker, of HEAD_OUTPUTS channels */
} Inference;

/* Fills in all but the first three fields. Call inference_free() whatever it returns. */
bool inference_run(Inference *inference, const FilmWindow *window, tw_error *error);
void inference_free(Inference *inference);

/* The head's weights for a row of a level, HEAD_OUTPUTS for each pixel. They last until the worker's next
 * call. */
const float *inference_weights(const Inference *inference, int depth, int y, int worker);

#endif
