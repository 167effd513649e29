/* Smooth lines with round ends, drawn into a layer of premultiplied colour. */
#ifndef DEVELOP_STROKE_H
#define DEVELOP_STROKE_H

#include "render/film/film.h"

/* In pixels of the whole picture. Equal ends make a dot. */
typedef struct {
    Vec2 from;
    Vec2 to;
    float radius;
    Vec4 color; /* linear, with straight alpha */
} Stroke;

/* `layer` holds the region's pixels. What a pixel gets does not depend on the region. */
void stroke_draw(const Stroke *stroke, Region region, Vec4 *layer);

#endif
