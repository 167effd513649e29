/* A picture of where, and by how much, a pair differs. */
#ifndef GOLDEN_MEASURE_HEAT_MAP_H
#define GOLDEN_MEASURE_HEAT_MAP_H

#include "golden/measure/pair.h"

/* 8-bit RGB. Over a dim grey copy of the expected picture, differences run on a logarithmic scale from blue
 * (1/256 or less) through red (1/16) to pale yellow (1 or more). They are faint where `differs` is false.
 * Ignored pixels are hatched. */
bool heat_map_draw(const ImagePair *pair, const bool *differs, Image *map, tw_error *error);

#endif
