/* What the denoiser's network is told about a pixel, and the light that its weights then gather. */
#ifndef DENOISE_FEATURES_H
#define DENOISE_FEATURES_H

#include <stddef.h>

#include "render/film/film.h"

enum {
    FEATURE_COUNT = 64,
    FEATURE_LEVELS = 36, /* floats for each pixel, from which its neighbours' features are made */
    FEATURE_REACH = 2
};

/* What a layer's light is expected to follow from pixel to pixel: the first two fields of a GuideFeatures. */
typedef struct {
    Vec4 open[LIT_LAYERS];
    Vec4 reflectance;
} Modulators;

/* A pixel's layers in exposed light, with every number finite. A `w` with no meaning is 0. */
typedef struct {
    Vec4 light[LAYER_COUNT]; /* the alpha is the `w` of what is seen */
    Modulators own;
    Modulators sharp;
} ExposedLayers;

/* A rectangle of a film. Pixels are counted from its own top left. */
typedef struct {
    const Film *film;
    Region region; /* in the picture */
    float gain;
    float *levels; /* room for FEATURE_LEVELS for each pixel */
} FilmWindow;

ExposedLayers features_exposed(const FilmWindow *window, int x, int y);

/* Fills in a row of the levels. Do all rows before features_of(). */
void features_prepare_row(const FilmWindow *window, int y);

/* Returns the noise round the pixel, as a share of the light there. The weights were trained on these very
 * numbers, so a change to them needs new weights. */
float features_of(const FilmWindow *window, int x, int y, float features[FEATURE_COUNT]);

/* Where a pixel is in the film's arrays. */
static inline size_t features_film_index(const FilmWindow *window, int x, int y)
{
    const Region *film = &window->film->region;
    return (size_t)(window->region.y + y - film->y) * (size_t)film->width +
           (size_t)(window->region.x + x - film->x);
}

#endif
