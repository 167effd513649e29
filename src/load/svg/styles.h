/* The cascade of CSS, as far as drawing programs use it. */
#ifndef LOAD_SVG_STYLES_H
#define LOAD_SVG_STYLES_H

#include "load/svg/elements.h"

/* Gives each element its own style: from its attributes, then the style sheets, then its "style". */
bool svg_apply_styles(SvgDocument *document, tw_error *error);

/* Is it set to this word? */
bool svg_style_is(const SvgStyle *style, SvgProperty property, const char *word);

/* Is it set to anything but "none"? */
bool svg_style_has(const SvgStyle *style, SvgProperty property);

/* The style of an element inside one that has `around`. */
SvgStyle svg_style_within(const SvgStyle *around, const SvgElement *element);

#endif
