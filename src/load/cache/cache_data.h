/* A mesh, or the instances of one, as read from cache files. Frames share it, and it never changes. */
#ifndef LOAD_CACHE_CACHE_DATA_H
#define LOAD_CACHE_CACHE_DATA_H

#include <stdatomic.h>

#include "load/cache/cache_file.h"
#include "scene/scene.h"

typedef struct CacheData {
    Hash hash; /* of its files' contents */
    AttributeSet attributes;

    Mesh mesh;                /* at the frame itself */
    CacheArray positions;     /* of the mesh's vertices, at each step */
    CacheArray normals;       /* likewise; without values if it is flat */
    const Vec3 *velocities;   /* of a liquid's vertices, m/s; otherwise NULL */
    ARRAY(int32_t) materials; /* of the slots that it uses, in their order */

    CacheArray transforms; /* node_from_instance */

    atomic_int holders;
    const struct CacheData *source; /* whose arrays it shares, and which it holds; may be NULL */
    Arena arena;
    uint8_t *files[CACHE_MOST_MESH_FILES];
} CacheData;

/* Each result has one holder. */
CacheData *cache_read_mesh(const Scene *scene, const MeshCacheEntry *entry, tw_error *error);
CacheData *cache_read_instances(const Scene *scene, const MeshCacheEntry *entry, tw_error *error);

/* A copy of a mesh that shares its arrays, for the caller to replace some. NULL when memory runs out. */
CacheData *cache_derive(const CacheData *source);

/* Reads all of a cache's files, only to see that they are sound. */
bool cache_check(const Scene *scene, MeshCacheEntries entries, tw_error *error);

/* Any thread may call these. The last release frees it, and NULL is ignored. */
const CacheData *cache_hold(const CacheData *data);
void cache_release(const CacheData *data);

/* Fill in zeroed data from arrays, which must outlive it. `path` is for messages. */
bool cache_build_mesh(CacheData *data, const CacheArrays *arrays, const MeshCacheEntry *entry,
                      const char *path, tw_error *error);
bool cache_build_instances(CacheData *data, const CacheArrays *arrays, const char *path, tw_error *error);

/* Writes the numbers of `count` elements from `first` on, `offset` frames after the frame itself. */
void cache_sample(const CacheArray *array, double offset, size_t first, size_t count, float *numbers);

#endif
