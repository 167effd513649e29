/* Keeps images and tables from one frame to the next. */
#include "shader/cache.h"

void *shader_cache_find(ShaderCache *cache, Hash key)
{
    for (size_t i = 0; i < cache->entries.count; i++) {
        ShaderCacheEntry *entry = &cache->entries.items[i];
        if (hash_equal(entry->key, key)) {
            entry->is_used = true;
            return entry->data;
        }
    }
    return NULL;
}

bool shader_cache_add(ShaderCache *cache, Hash key, void *data)
{
    if (!ARRAY_PUSH(&cache->entries, (ShaderCacheEntry){key, data, true})) {
        free(data);
        return false;
    }
    return true;
}

void shader_cache_trim(ShaderCache *cache)
{
    size_t kept = 0;
    for (size_t i = 0; i < cache->entries.count; i++) {
        ShaderCacheEntry entry = cache->entries.items[i];
        if (entry.is_used) {
            cache->entries.items[kept++] = (ShaderCacheEntry){entry.key, entry.data, false};
        } else {
            free(entry.data);
        }
    }
    cache->entries.count = kept;
}

void shader_cache_free(ShaderCache *cache)
{
    for (size_t i = 0; i < cache->entries.count; i++) {
        free(cache->entries.items[i].data);
    }
    free(cache->entries.items);
    *cache = (ShaderCache){0};
}
