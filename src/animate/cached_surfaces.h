/* What the mesh caches of a scene show in one frame. */
#ifndef ANIMATE_CACHED_SURFACES_H
#define ANIMATE_CACHED_SURFACES_H

#include "animate/pose.h"
#include "base/retained.h"
#include "load/cache/cache_data.h"

typedef struct {
    int32_t node;
    bool is_still; /* the same in every frame that shows it */
    const CacheData *mesh;
    const CacheData *instances; /* NULL if it shows once */
    const CacheData *rest;      /* for fur: the same triangles at the cache's first frame; may be NULL */
} CachedSurface;

/* Those of the visible nodes, in their order. Empty when zeroed. */
typedef ARRAY(CachedSurface) CachedSurfaces;

/* Reads the files of the pose's frame, but for those that `recent` has from the call before. Free the result
 * after a failure too. */
bool cached_surfaces_read(CachedSurfaces *surfaces, const Pose *pose, RetainedSet *recent, tw_error *error);
void cached_surfaces_free(CachedSurfaces *surfaces);

/* The spans of motion that follow their own steps: a power of two, or 0 if none has steps. */
int cached_surfaces_spans(const CachedSurfaces *surfaces);

/* The most spans, from 2 to `most`, at which the frame's moving vertices, its instances and the pose's fur
 * fit in memory. */
int cached_surfaces_affordable(const CachedSurfaces *surfaces, const Pose *pose, int most);

static inline size_t cached_surface_copies(const CachedSurface *surface)
{
    return surface->instances ? surface->instances->transforms.count : 1;
}

/* With the node's shear. */
Affine world_from_cache(const Pose *pose, int32_t node);

/* The transform of one copy, `offset` frames after the frame itself. */
Affine cached_surface_place(const CachedSurface *surface, const Affine *world_from_node, size_t copy,
                            double offset);

#endif
