/* The filled shapes of a drawing in the order that they are painted, and what shows of them in the end. */
#ifndef LOAD_SVG_LAYERS_H
#define LOAD_SVG_LAYERS_H

#include "mesh/outline/outline.h"

/* A clip is a number from 1. It is open where its topmost layer lets through. Its layers come before those
 * that it clips. */
typedef struct {
    uint32_t paint; /* from 1; in a clip, 0 where it lets nothing through */
    uint32_t clip;  /* that it shows through, or 0 */
    uint32_t owner; /* the clip that it is part of; 0 for the picture */
    bool is_even_odd;
} SvgLayer;

typedef struct {
    Outline outline; /* on the page */
    ARRAY(SvgLayer) layers;
    uint32_t clip_count;
} SvgLayers;

/* As regions_find(), with each region's paint as its layer. */
bool svg_find_regions(const SvgLayers *layers, Outline *borders, tw_error *error);

#endif
