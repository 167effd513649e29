/* Deformers on the meshes of caches. */
#ifndef ANIMATE_DEFORMED_CACHES_H
#define ANIMATE_DEFORMED_CACHES_H

#include "animate/cached_surfaces.h"

/* The poses of a shutter, evenly spaced. There may be only one. */
typedef struct {
    const Pose *const *poses;
    int count;
    int frame_step; /* the one at the frame itself */
} ShutterPoses;

/* The spans of motion that their deformers need: a power of two, or 0 if none changes. */
int deformed_caches_spans(const CachedSurfaces *surfaces, const Pose *pose);

/* Replaces each mesh that has deformers by one with a step for each pose. */
bool deformed_caches_apply(CachedSurfaces *surfaces, ShutterPoses shutter, Pool *pool, tw_error *error);

#endif
