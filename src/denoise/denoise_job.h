/* A film that is to be denoised. */
#ifndef DENOISE_DENOISE_JOB_H
#define DENOISE_DENOISE_JOB_H

#include "denoise/residual_noise.h"
#include "render/film/film.h"

/* The film's colour is replaced, and is the same for any pool and instruction set. */
typedef struct {
    Film *film;           /* with PASS_DEPTH */
    float gain;           /* of the exposure, which decides how dark a detail may be and still count */
    ResidualNoise *noise; /* of the film's size, to be filled in; may be NULL */
} DenoiseJob;

#endif
