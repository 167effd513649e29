/* The numbers, lengths and transforms of SVG. A text may be NULL, where its attribute is absent. */
#ifndef LOAD_SVG_VALUES_H
#define LOAD_SVG_VALUES_H

#include <stdbool.h>

#include "mesh/outline/plane.h"

/* Past blanks and commas. */
const char *svg_skip(const char *text);

/* Reads up to `most` numbers, moves `text` past them, and returns how many. */
int svg_scan_numbers(const char **text, int most, double *numbers);

/* In user units, where 100% is `whole`. It gives `usual` for what is no length. */
double svg_length(const char *text, double whole, double usual);

/* The same, moving `text` past it. */
bool svg_scan_length(const char **text, double whole, double *length);

/* False, and the identity, if it is no list of transforms. */
bool svg_transform(const char *text, Affine2 *transform);

/* Places a view box in a viewport, as a "preserveAspectRatio" says. */
Affine2 svg_fit(Box2 view, Box2 viewport, const char *aspect);

#endif
