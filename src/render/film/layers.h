/* Sums a pixel's samples into the layers that the denoiser takes. */
#ifndef RENDER_FILM_LAYERS_H
#define RENDER_FILM_LAYERS_H

#include "render/film/film.h"
#include "render/integrator/batch.h"

typedef struct {
    Vec3 total;
    float squares;
} MeanAndVariance;

typedef struct {
    MeanAndVariance open[LIT_LAYERS];
    Vec4 reflectance;
    MeanAndVariance normal;
} GuideFeatureSum;

/* Empty when zeroed. */
typedef struct {
    /* Of the paths. */
    float count;
    GuideFeatureSum own;

    /* Of the paths and the guide rays, but for the lit layers. */
    float sharp_count;
    MeanAndVariance light[LAYER_COUNT];
    GuideFeatureSum sharp;
    MeanAndVariance albedo;
    float coverage;
    float caught;
    Vec3 backdrop;
} LayerSum;

/* Add all paths before the guide rays. */
void layers_add(LayerSum *sum, const Batch *batch, int first, int count, bool is_guide, bool has_catcher);

/* Call it between the paths and the guide rays of a pixel that gets any. */
void layers_begin_guides(LayerSum *sum);

/* How much the samples so far differ in normal, colour, sky or open light: the largest of their standard
 * errors, in display values. The last counts half, since it is filtered too. `gain` is that of the exposure.
 */
float layers_detail(const LayerSum *sum, float gain);

/* `lit` is the share of its light that a shadow catcher got. */
PixelLayers layers_finish(const LayerSum *sum, float lit, bool is_transparent);

#endif
