/* Takes the noise out of a film, guided by its albedo, normals, depth and variance. */
#ifndef RENDER_DENOISE_H
#define RENDER_DENOISE_H

#include "base/pool.h"
#include "base/processor.h"
#include "render/film.h"
#include "scene/settings.h"

enum {
    DENOISE_PASSES = PASS_ALBEDO | PASS_NORMAL | PASS_DEPTH | PASS_VARIANCE | PASS_HALF,
    DENOISE_REACH = 52 /* pixels: nothing farther away changes a pixel's result */
};

/* Fills `clean`, which has the film's size, with the colour. The result is the same for any pool and
 * instruction set. */
bool denoise(const Film *film, const RenderSettings *settings, Isa isa, Pool *pool, Vec4 *clean,
             tw_error *error);

#endif
