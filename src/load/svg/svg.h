/* What an SVG file shows, as regions that do not overlap. */
#ifndef LOAD_SVG_SVG_H
#define LOAD_SVG_SVG_H

#include "load/svg/paints.h"
#include "mesh/outline/outline.h"

typedef struct {
    SvgDocument document; /* has the warnings */
    ARRAY(SvgPaint) paints;
    Outline
        borders; /* on the page, where y points down; the layer of each is one more than its paint's index */
} SvgDrawing;

/* Call svg_drawing_free() after a failure too. */
bool svg_read(DataText file, SvgDrawing *drawing, tw_error *error);
void svg_drawing_free(SvgDrawing *drawing);

#endif
