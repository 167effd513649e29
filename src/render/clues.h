/* What the denoiser's network is told about a pixel, and the light that its weights then gather. */
#ifndef RENDER_CLUES_H
#define RENDER_CLUES_H

#include <stddef.h>

#include "render/film.h"

enum {
    CLUE_COUNT = 64,
    CLUE_LEVELS = 36, /* floats for each pixel, from which its neighbours' clues are made */
    CLUE_REACH = 2
};

/* What a layer's light is expected to follow from pixel to pixel: the first two fields of a Sight. */
typedef struct {
    Vec4 open[LIT_LAYERS];
    Vec4 reflectance;
} Carriers;

/* A pixel's layers in exposed light, with every number finite. A `w` with no meaning is 0. */
typedef struct {
    Vec4 light[LAYER_COUNT]; /* the alpha is the `w` of what is seen */
    Carriers own;
    Carriers sharp;
} Exposed;

/* A rectangle of a film. Pixels are counted from its own top left. */
typedef struct {
    const Film *film;
    Region region; /* in the picture */
    float gain;
    float *levels; /* room for CLUE_LEVELS for each pixel */
} Evidence;

Exposed clues_exposed(const Evidence *evidence, int x, int y);

/* Fills in a row of the levels. Do all rows before clues_of(). */
void clues_prepare_row(const Evidence *evidence, int y);

/* Returns the noise round the pixel, as a share of the light there. The weights were trained on these very
 * numbers, so a change to them needs new weights. */
float clues_of(const Evidence *evidence, int x, int y, float clues[CLUE_COUNT]);

/* Where a pixel is in the film's arrays. */
static inline size_t clues_film_index(const Evidence *evidence, int x, int y)
{
    const Region *film = &evidence->film->region;
    return (size_t)(evidence->region.y + y - film->y) * (size_t)film->width +
           (size_t)(evidence->region.x + x - film->x);
}

#endif
