/* Takes the noise out of a film, with a small network that is guided by albedo, normals, depth and variance.
 */
#ifndef DENOISE_DENOISE_H
#define DENOISE_DENOISE_H

#include "denoise/denoise_job.h"
#include "render/renderer.h"

enum {
    DENOISE_PASSES = PASS_LAYERS | PASS_DEPTH
};

/* The film that gives `part` the very pixels that it has in a film of `whole`. */
Region denoise_apron(Region part, Region whole);

/* Keeps the network and its working memory from film to film. For one film at a time. */
typedef struct Denoiser Denoiser;

Denoiser *denoiser_create(Isa isa, Pool *pool, tw_error *error);
void denoiser_destroy(Denoiser *denoiser);

/* Draws the film as renderer_draw() does, and denoises each band as it comes. The film needs no layers. */
bool denoiser_draw(Denoiser *denoiser, Renderer *renderer, const Snapshot *snapshot, DenoiseJob job,
                   RenderProgress *progress, void *user, tw_error *error);

/* For a film that is drawn, with all of its layers. */
bool denoiser_clean(Denoiser *denoiser, DenoiseJob job, tw_error *error);

#endif
