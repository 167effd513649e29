/* In a large crowd, the figures that have the same pose are traced as instances of one of them. */
#ifndef RENDER_GEOMETRY_SHARED_POSES_H
#define RENDER_GEOMETRY_SHARED_POSES_H

#include "simulate/snapshot.h"

/* For each surface, the first one that has its pose, which may be itself; or NONE if it is not to be an
 * instance. NULL when memory runs out. */
const int32_t *shared_poses_find(const Snapshot *snapshot, Arena *arena);

#endif
