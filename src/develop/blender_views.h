/* Blender's Filmic and AgX views and their looks, as formulas. */
#ifndef DEVELOP_BLENDER_VIEWS_H
#define DEVELOP_BLENDER_VIEWS_H

#include "math/lanes_quad.h"
#include "scene/output_settings.h"

/* An S from (0, 0) to (1, 1). Each side of the pivot is t / (1 + t^power)^(1 / power), scaled. */
typedef struct {
    Vec2 pivot;
    float slope;
    Vec2 powers; /* of the toe and the shoulder */
    Vec2 scales;
} ContrastCurve;

typedef struct {
    ViewTransform view;
    ViewLook look;
    ContrastCurve curve;
} BlenderView;

/* The view is VIEW_BLENDER_FILMIC or VIEW_AGX. */
BlenderView blender_view_of(ViewTransform view, ViewLook look);

/* From linear light to sRGB's encoded values, in the first three lanes. */
Float blender_view_apply(const BlenderView *view, Float light);

#endif
