/* All steps from exposed light to a display's encoded values: curves, exposure, view, table and gamma. */
#ifndef DEVELOP_DISPLAY_H
#define DEVELOP_DISPLAY_H

#include "develop/blender_views.h"

typedef struct {
    const OutputSettings *output;
    float gain;
    BlenderView blender_view;
} DisplayTransform;

/* Is it no more than tone_map() and the sRGB curve? */
bool display_is_plain(const OutputSettings *output);

DisplayTransform display_transform_of(const OutputSettings *output);

/* The colour is in the first three lanes, and is not premultiplied. The result is from 0 to 1. */
Float display_encode(const DisplayTransform *display, Float light);

#endif
