/* The colours of CSS. */
#ifndef LOAD_SVG_COLORS_H
#define LOAD_SVG_COLORS_H

#include <stdbool.h>

#include "math/vector.h"

/* As sRGB and alpha, from 0 to 1. False, and opaque black, if it is no colour. */
bool svg_color(const char *text, Vec4 *color);

#endif
