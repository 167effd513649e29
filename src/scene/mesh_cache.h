/* Meshes and instances that stay in their files until a frame shows them. */
#ifndef SCENE_MESH_CACHE_H
#define SCENE_MESH_CACHE_H

#include "scene/value.h"

enum {
    CACHE_MOST_MESH_FILES = 8
};

/* One mesh of an object's cache. An object shows all that have the latest frame up to the present one. */
typedef struct {
    double frame;
    ITEMS(int32_t) mesh;      /* into Scene.files; none for a frame that shows nothing */
    int32_t instances;        /* likewise; NONE to show the mesh once */
    ITEMS(int32_t) materials; /* for each slot */
} MeshCacheEntry;

/* In order of frame. */
typedef ITEMS(MeshCacheEntry) MeshCacheEntries;

/* Those that a frame shows. Before the first entry's frame, that frame's hold. */
MeshCacheEntries cache_entries_at(MeshCacheEntries entries, double frame);

#endif
