/* Finds the entries of a cache that a frame shows. */
#include "scene/mesh_cache.h"

#include <math.h>

/* The first entry whose frame is later than `frame`. */
static size_t entry_after(MeshCacheEntries entries, double frame)
{
    size_t low = 0;
    size_t high = entries.count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (entries.items[middle].frame <= frame) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

MeshCacheEntries cache_entries_at(MeshCacheEntries entries, double frame)
{
    if (entries.count == 0) {
        return entries;
    }
    size_t end = entry_after(entries, fmax(frame, entries.items[0].frame));
    size_t first = entry_after(entries, nextafter(entries.items[end - 1].frame, -INFINITY));
    return (MeshCacheEntries){entries.items + first, end - first};
}
