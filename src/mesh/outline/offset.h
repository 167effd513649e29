/* Contours at a distance from others. They have loops, which a rule of winding removes (Chen and McMains
 * 2005). */
#ifndef MESH_OUTLINE_OFFSET_H
#define MESH_OUTLINE_OFFSET_H

#include "mesh/outline/outline.h"

typedef enum {
    LINE_CAP_BUTT,
    LINE_CAP_ROUND,
    LINE_CAP_SQUARE
} LineCap;

typedef struct {
    double distance;
    double miter_limit; /* in distances: a corner that would reach further is cut off, or rounded */
    bool rounds_corners;
    LineCap cap;
} OffsetPen;

/* Both add to `to`, which is another outline, and need its tolerance. */

/* What is left of a region on the contour's left winds more than zero times. */
void offset_inset(const Outline *from, const Contour *contour, const OffsetPen *pen, Outline *to);

/* All that the pen covers winds other than zero times. */
void offset_stroke(const Outline *from, const Contour *contour, const OffsetPen *pen, Outline *to);

#endif
