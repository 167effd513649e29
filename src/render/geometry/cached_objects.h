/* The objects that mesh caches give a frame. */
#ifndef RENDER_GEOMETRY_CACHED_OBJECTS_H
#define RENDER_GEOMETRY_CACHED_OBJECTS_H

#include "render/geometry/object.h"

typedef ARRAY(RenderObject) RenderObjects;

/* What they keep from frame to frame. Empty when zeroed; release with retained_free(&kept). */
typedef struct {
    RetainedSet kept;
    uint64_t last_serial;
} CachedObjects;

/* Appends them to `objects`. Their order, and which are instances, follow from the frame alone. */
bool cached_objects_add(CachedObjects *cached, RenderObjects *objects, const TraceDevice *device,
                        const Snapshot *snapshot, const MaterialTable *material_table, Arena *arena,
                        tw_error *error);

#endif
