/* Sums a pixel's samples into the layers that the denoiser takes. */
#ifndef RENDER_LAYERS_H
#define RENDER_LAYERS_H

#include "render/batch.h"
#include "render/film.h"

typedef struct {
    Vec3 total;
    float squares;
} Moments;

typedef struct {
    Moments open[LIT_LAYERS];
    Vec4 reflectance;
    Moments normal;
} SightSum;

/* Empty when zeroed. */
typedef struct {
    /* Of the paths. */
    float count;
    SightSum own;

    /* Of the paths and the guide rays, but for the lit layers. */
    float sharp_count;
    Moments light[LAYER_COUNT];
    SightSum sharp;
    Moments albedo;
    float coverage;
    float caught;
    Vec3 backdrop;
} LayerSum;

/* How many guide rays a pixel gets at the most. */
int layers_guide_rays(const RenderSettings *settings);

/* Add all paths before the guide rays. */
void layers_add(LayerSum *sum, const Batch *batch, int first, int count, bool is_guide, bool has_catcher);

/* How much the samples so far differ in normal, colour, sky or open light: the largest of their standard
 * errors, in display values. The last counts half, since it is filtered too. `gain` is that of the exposure.
 */
float layers_detail(const LayerSum *sum, float gain);

/* `lit` is the share of its light that a shadow catcher got. */
Layers layers_finish(const LayerSum *sum, float lit, bool is_transparent);

#endif
