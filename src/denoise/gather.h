/* Gathers each layer's light with the network's weights, and puts the pixel's own detail back. */
#ifndef DENOISE_GATHER_H
#define DENOISE_GATHER_H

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

/* Writes the pixels of `block`, which lies within the evidence, to `clean`, which has the film's size. */
bool gather_light(const Inference *inference, const FilmWindow *window, Region block, Vec4 *clean,
                  tw_error *error);

#endif
