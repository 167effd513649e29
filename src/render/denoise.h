/* Takes the noise out of a film, guided by its albedo, normals, depth and variance. */
#ifndef RENDER_DENOISE_H
#define RENDER_DENOISE_H

#include "base/pool.h"
#include "base/processor.h"
#include "render/film.h"

enum {
    DENOISE_PASSES = PASS_ALBEDO | PASS_NORMAL | PASS_DEPTH | PASS_VARIANCE,
    DENOISE_REACH = 48 /* pixels: nothing farther away changes a pixel's result */
};

/* Fills `clean`, which has the film's size, with the colour. `gain` is the exposure as a factor: errors count
 * as they would show. The result is the same for any pool and instruction set. */
bool denoise(const Film *film, float gain, Isa isa, Pool *pool, Vec4 *clean, tw_error *error);

#endif
