/* Passing a colour through a scene's look-up table. */
#ifndef DEVELOP_COLOR_LOOKUP_H
#define DEVELOP_COLOR_LOOKUP_H

#include "math/lanes_quad.h"
#include "scene/output_settings.h"

/* The colour is in the first three lanes. It is clipped to the table's domain. */
Float color_look_up(const LookupSettings *lookup, Float color);

#endif
