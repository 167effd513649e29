/* Steadies a denoised frame with the denoised frames around it. */
#ifndef DENOISE_STEADY_H
#define DENOISE_STEADY_H

#include "base/pool.h"
#include "denoise/residual_noise.h"
#include "render/film/film.h"
#include "scene/settings.h"

typedef struct {
    const Film *film; /* denoised, with PASS_MOTION; the motion of the last one is not read */
    const ResidualNoise *noise;
    bool is_unchanged; /* it shows the very scene of the frame that is steadied, so it is taken whole */
} SteadySource;

typedef struct {
    SteadySource sources[STEADY_FRAMES]; /* of frames that follow each other, all of one region */
    int count;
    int own;       /* the one that is steadied */
    Region whole;  /* all that is rendered of the picture */
    Region wanted; /* the films must be right within steady_reach() of it, as far as `whole` goes */
    float gain;    /* of the exposure */
} SteadyJob;

/* Nothing farther from a pixel than this changes its result. */
int steady_reach(Region whole);

/* Writes the wanted pixels of `color`, which has the films' size. They are the same for any pool. */
void steady_blend(const SteadyJob *job, Pool *pool, Vec4 *color);

#endif
