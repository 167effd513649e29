/* The outlines of SVG's paths and basic shapes. */
#ifndef LOAD_SVG_SHAPES_H
#define LOAD_SVG_SHAPES_H

#include "load/svg/elements.h"
#include "mesh/outline/outline.h"

bool svg_is_shape(const SvgElement *element);

/* Adds its contours, in its own space. False if its data has a fault, before which it is drawn. */
bool svg_trace_shape(const SvgElement *element, Point2 viewport, Outline *outline);
void svg_trace_box(Box2 box, Outline *outline);

/* What a percentage is of where it has no direction. */
double svg_diagonal(Point2 viewport);

#endif
