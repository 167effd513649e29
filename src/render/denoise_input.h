/* A part of a film, laid out in planes for the denoiser, and the way back. */
#ifndef RENDER_DENOISE_INPUT_H
#define RENDER_DENOISE_INPUT_H

#include "render/film.h"
#include "render/regression.h"

typedef struct {
    const Film *film;
    Region region; /* within the film */
    int samples;
    int channels;
    Planes planes;
    Surfaces surfaces;
    Estimate light;  /* the colour over the albedo, which takes most of a texture out of it */
    float *variance; /* of the light */
    float *scratch[2];
} DenoiseInput;

/* Fills in all but the first four fields, with room for `more_estimates` calls of denoise_input_estimate().
 * Release it with planes_free(). */
bool denoise_input_load(DenoiseInput *input, int more_estimates, Pool *pool, tw_error *error);

/* New planes of zeros for the light and its twin. */
Estimate denoise_input_estimate(DenoiseInput *input);

/* Where a pixel of the planes is in the film's arrays. */
size_t denoise_input_index(const DenoiseInput *input, int x, int y);

/* Turns a pixel of an estimate back into a colour. */
Vec4 denoise_input_color(const DenoiseInput *input, const Estimate *light, int x, int y);

/* The mean square of the twin's colour channels at `at`, with that of its alpha. */
float denoise_twin_energy(const Estimate *estimate, int channels, ptrdiff_t at);

/* Raises a smoothed variance to what the pixel's own twin shows, so that a lone bright sample is known for
 * noise. */
float denoise_cover_twin(float variance, const Estimate *estimate, int channels, ptrdiff_t at);

#endif
