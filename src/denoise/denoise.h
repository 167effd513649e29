/* Takes the noise out of a film, with a small network that is guided by albedo, normals, depth and variance.
 */
#ifndef DENOISE_DENOISE_H
#define DENOISE_DENOISE_H

#include "base/pool.h"
#include "base/processor.h"
#include "render/film/film.h"

enum {
    DENOISE_PASSES = PASS_LAYERS | PASS_DEPTH
};

/* The film that gives `part` the very pixels that it has in a film of `whole`. */
Region denoise_apron(Region part, Region whole);

/* Fills `clean`, which has the film's size, with the colour. `gain` is that of the exposure, which decides
 * how dark a detail may be and still count. The result is the same for any pool and instruction set. */
bool denoise(const Film *film, float gain, Isa isa, Pool *pool, Vec4 *clean, tw_error *error);

#endif
