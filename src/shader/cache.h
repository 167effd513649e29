/* What programs read and later frames can use again: decoded images, and tables that are slow to make. */
#ifndef SHADER_CACHE_H
#define SHADER_CACHE_H

#include "base/hash.h"
#include "base/memory.h"

typedef struct {
    Hash key;
    void *data; /* from malloc() */
    bool is_used;
} ShaderCacheEntry;

/* Starts zeroed. One thread uses it at a time. */
typedef struct {
    ARRAY(ShaderCacheEntry) entries;
} ShaderCache;

/* NULL if it is not there. */
void *shader_cache_find(ShaderCache *cache, Hash key);

/* Takes `data`, and frees it if memory runs out. */
bool shader_cache_add(ShaderCache *cache, Hash key, void *data);

/* Frees what was neither found nor added since the last call. Call it once a frame's programs are compiled,
 * and those of earlier frames are no longer run. */
void shader_cache_trim(ShaderCache *cache);
void shader_cache_free(ShaderCache *cache);

#endif
