/* One round of Catmull-Clark subdivision. */
#ifndef MESH_CATMULL_CLARK_H
#define MESH_CATMULL_CLARK_H

#include "mesh/polygons.h"

/* Polygons whose points lie in a subdivision's array, in place of their own. */
typedef struct {
    Polygons polygons;
    const uint32_t *slots; /* where each point is in the array */
    uint32_t slot_count;   /* the size of the array so far */
} SubdivisionLevel;

/* The finer level has a point for each point, edge and face, in that order, and a quad for each corner. It is
 * made in `work`, and the two passes that compute its points in `arena`. False when memory runs out. */
bool catmull_clark_refine(Arena *arena, Arena *work, const SubdivisionLevel *coarse, SubdivisionLevel *fine,
                          SubdivisionPass passes[2]);

#endif
