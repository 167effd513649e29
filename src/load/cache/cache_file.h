/* The arrays of a mesh cache file. docs/mesh-caches.md describes the format. */
#ifndef LOAD_CACHE_CACHE_FILE_H
#define LOAD_CACHE_CACHE_FILE_H

#include "base/error.h"
#include "base/memory.h"
#include "scene/attribute.h"

enum {
    CACHE_VERSION = 1,
    CACHE_MOST_ARRAYS = 256, /* in a file */
    CACHE_MOST_ELEMENTS = 1 << 28,
    CACHE_MOST_INSTANCES = 10000000,
    CACHE_MOST_STEPS = 65
};

typedef enum {
    CACHE_ATTRIBUTE,
    CACHE_POSITIONS,
    CACHE_NORMALS,
    CACHE_UVS,
    CACHE_TRANSFORMS,
    CACHE_CORNER_POINTS, /* from here to the tubes they hold whole numbers */
    CACHE_TRIANGLES,
    CACHE_SLOTS,
    CACHE_RIBBONS, /* how many points each curve has */
    CACHE_TUBES,   /* likewise */
    CACHE_RADII,
    CACHE_ROLE_COUNT
} CacheRole;

typedef struct {
    const char *path; /* of its file */
    AttributeKey key;
    CacheRole role;
    AttributeDomain domain;
    uint32_t width;
    uint32_t count;
    uint32_t steps;
    float span; /* the frames from the first step to the last, with the rendered frame in the middle */
    const void *values; /* [(step * count + element) * width + i]; NULL if there is no such array */
} CacheArray;

/* The arrays of one or more files. Empty when zeroed; release with free(attributes.items). */
typedef struct {
    CacheArray of[CACHE_ROLE_COUNT];
    ARRAY(CacheArray) attributes;
} CacheArrays;

/* Adds a file's arrays, which replace earlier ones of the same role or name. They point into `data`, which is
 * aligned to 4 bytes. Each is sound in itself; how they fit together is not checked here. */
bool cache_file_parse(const char *path, const uint8_t *data, size_t size, CacheArrays *arrays,
                      tw_error *error);

/* "positions" and so on, for messages. */
const char *cache_role_name(CacheRole role);

#endif
