/* The surfaces that a name stands for: a node's own, and those of the nodes that belong to it. */
#ifndef SIMULATE_SURFACE_INDEX_H
#define SIMULATE_SURFACE_INDEX_H

#include "animate/pose.h"

/* Those of node n are surfaces[starts[n]] up to surfaces[starts[n + 1]], with the node's own first. */
typedef struct {
    size_t *starts;
    int32_t *surfaces;
} SurfaceIndex;

typedef ITEMS(int32_t) SurfaceList;

/* It needs surface_index_free() even after a failure. */
bool surface_index_build(SurfaceIndex *index, const Pose *pose);
void surface_index_free(SurfaceIndex *index);

/* Empty for NONE. */
SurfaceList surface_index_of(const SurfaceIndex *index, int32_t node);

#endif
