/* What the denoiser's network is told about a pixel, and the light that its weights then gather. */
#ifndef DENOISE_FEATURES_H
#define DENOISE_FEATURES_H

#include <stddef.h>

#include "render/film/film.h"

enum {
    FEATURE_COUNT = 64,
    OWN_FEATURES = 32,   /* the last of them, which need no neighbours */
    FEATURE_LEVELS = 36, /* floats for each pixel, from which its neighbours' features are made */
    FEATURE_REACH = 2,
    FEATURE_WINDOW = 2 * FEATURE_REACH + 1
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

/* All that the features take from one pixel. */
typedef struct {
    float levels[FEATURE_LEVELS];
    float own[OWN_FEATURES];
} PixelEvidence;

/* `gain` is that of the exposure. */
ExposedLayers features_expose(const PixelLayers *layers, float gain);
void features_describe(const PixelLayers *layers, const ExposedLayers *pixel, float depth, float gain,
                       PixelEvidence *evidence);

/* Of each layer, as far as the filter has to average it away; and last that of the sharp modulators, which it
 * cannot. */
Vec4 features_variance(const PixelLayers *layers, const ExposedLayers *pixel, float gain);

/* A row of a picture, in the middle of the rows around it. The picture's edge repeats outwards. */
typedef struct {
    const PixelEvidence *rows[FEATURE_WINDOW];
    int width;
} EvidenceRows;

/* Writes FEATURE_COUNT features for each of `count` pixels from `x` on, and the noise round each as a share
 * of the light there. The weights were trained on these very numbers, so a change to them needs new weights.
 */
void features_of(const EvidenceRows *around, int x, int count, float *features, float *noise);

#endif
