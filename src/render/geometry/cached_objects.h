/* The objects that mesh caches give a frame. */
#ifndef RENDER_GEOMETRY_CACHED_OBJECTS_H
#define RENDER_GEOMETRY_CACHED_OBJECTS_H

#include "render/geometry/geometry.h"

/* Appends them to the geometry's objects. Their order, and which are instances, follow from the frame
 * alone. */
bool cached_objects_add(Geometry *geometry, const Snapshot *snapshot, const MaterialTable *material_table,
                        Arena *arena, tw_error *error);

#endif
