/* Merging an emitter's particles into one volume, as soft puffs on a sparse grid. */
#ifndef RENDER_VOLUME_PUFFS_H
#define RENDER_VOLUME_PUFFS_H

#include "render/volume/volumes.h"

/* The name of the field of each FieldRole. */
extern const char *const PUFF_FIELD_NAMES[FIELD_ROLES];

typedef struct {
    const Snapshot *snapshot;
    const PointCloud *cloud;
    RetainedSet *kept;
    Arena *arena;
    Pool *pool;
} PuffSource;

/* Gives the volume, which has its material, its fields: none if no puff shows. False when memory runs out. */
bool puffs_make_fields(RenderVolume *volume, const PuffSource *source);

#endif
