/* The curves of a cache, divided into straight pieces. */
#ifndef LOAD_CACHE_CACHE_CURVES_H
#define LOAD_CACHE_CACHE_CURVES_H

#include "load/cache/cache_file.h"

/* Makes the arrays of a mesh that holds curves, as scene/mesh.h describes it. `sizes` is the array of ribbons
 * or of tubes, and every array has as many elements as its domain. All of the result lives in `arena`. */
bool cache_curves_divide(Arena *arena, const CacheArrays *curves, const CacheArray *sizes,
                         CacheArrays *pieces, tw_error *error);

#endif
