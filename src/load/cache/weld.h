/* From points and corners, as a cache stores them, to vertices that each have one normal and one UV. */
#ifndef LOAD_CACHE_WELD_H
#define LOAD_CACHE_WELD_H

#include "load/cache/cache_file.h"

/* Each array has an element for each vertex, or no values if the cache has none. */
typedef struct {
    const uint32_t *triangles;
    CacheArray positions;
    CacheArray normals;
    CacheArray uvs;
} WeldedMesh;

/* The arrays must fit together. The result lives in them and in `arena`. False when memory runs out. */
bool weld_corners(Arena *arena, const CacheArrays *arrays, WeldedMesh *welded);

#endif
