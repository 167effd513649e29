/* The outlines of SVG's strokes. */
#ifndef LOAD_SVG_STROKES_H
#define LOAD_SVG_STROKES_H

#include "load/svg/elements.h"
#include "mesh/outline/outline.h"

/* Adds what the style's pen covers along `path`, to be filled by the nonzero rule. */
void svg_trace_stroke(const Outline *path, const SvgStyle *style, Point2 viewport, Outline *outline);

#endif
