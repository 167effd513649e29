/* The folder of exports, $XDG_CACHE_HOME/tweenray/exports. It has an entry for each state of a .blend file.
 *
 * Any number of processes may use an entry at once. Each holds a shared lock on it, and files only ever
 * appear in it whole. Nothing is removed but under the exclusive lock, and so never from under a render. */
#ifndef BLENDER_EXPORT_CACHE_H
#define BLENDER_EXPORT_CACHE_H

#include "base/error.h"
#include "base/hash.h"
#include "base/memory.h"
#include "base/name_map.h"

enum {
    CACHE_USUAL_MEGABYTES = 10240,
    CACHE_MOST_ENTRIES = 500
};

/* Closed when zeroed. */
typedef struct {
    const char *folder; /* absolute */
    const char *cache;  /* NULL for an entry that is ours alone, and goes when it is closed */
    int lock;
    uint64_t most_bytes;
    uint64_t likely_bytes; /* its size when it was last measured, and at least what we have added since */
    bool is_spoilt;        /* it goes when it is closed, unless another process uses it */
} CacheEntry;

/* Where the cache cannot be written, this gives a temporary folder. */
bool cache_entry_open(CacheEntry *entry, Arena *arena, Hash key, tw_error *error);

/* Call it before writing into the entry. */
void cache_entry_will_grow(CacheEntry *entry);

bool cache_entry_is_too_large(CacheEntry *entry);

/* Removes every file but those whose names, without their folders, are in `kept`. Nothing may be writing into
 * the entry for us. False if it did nothing, since another process uses the entry. */
bool cache_entry_prune(CacheEntry *entry, const NameMap *kept);

/* Then removes the entries that were used least recently, until the cache is within its bounds. */
void cache_entry_close(CacheEntry *entry);

#endif
