/* Gathers each layer's light with the network's weights, and puts the pixel's own detail back. */
#ifndef DENOISE_GATHER_H
#define DENOISE_GATHER_H

#include "denoise/denoise_job.h"
#include "denoise/network.h"

/* What a head's slots are for. */
enum {
    TAP_SIDE = 2 * GRID_MARGIN + 1,
    TAPS = TAP_SIDE * TAP_SIDE, /* the pixels around, row by row */
    PARENTS = 4,                /* the nearest results of the next level */
    SLOT_OPEN = TAPS + PARENTS, /* how closely the light follows each modulator */
    SLOT_REFLECTANCE,
    SLOT_LIFT /* a correction that fades with the root of the samples */
};

#define LEAST_MODULATOR 0.001f
#define LIFT_SCALE 0.25f

/* What is gathered of a pixel. */
typedef struct {
    Vec4 light[LAYER_COUNT];
    Modulators own;
    Vec4 variance; /* as features_variance() gives it */
} NoisyLight;

/* What is put back into a pixel. */
typedef struct {
    Modulators sharp;
    float variance; /* that they bring with them */
    float samples;
    float noise; /* as features_of() gives it */
} PixelDetail;

/* Adds the steps that write the colour of the stream's context, which is a DenoiseJob. `light` and `detail`
 * have grids of those two types. */
void gather_add_steps(const Network *network, Stream *stream, const NetworkOutputs *outputs,
                      StreamStep *light, StreamStep *detail);

#endif
