/* A hash map from names to indices, with linear probing. */
#include "base/name_map.h"

#include <string.h>

#include "base/hash.h"
#include "base/memory.h"

struct NameSlot {
    const char *name;
    int32_t index;
};

/* The slot that holds `name`, or the empty one where it belongs. The capacity is a power of two. */
static struct NameSlot *find_slot(const NameMap *map, const char *name)
{
    size_t at = hash_bytes(name, strlen(name)).low & (map->capacity - 1);
    while (map->slots[at].name && strcmp(map->slots[at].name, name) != 0) {
        at = (at + 1) & (map->capacity - 1);
    }
    return &map->slots[at];
}

static bool grow(NameMap *map)
{
    NameMap grown = {.count = map->count, .capacity = map->capacity ? 2 * map->capacity : 16};
    grown.slots = NEW(struct NameSlot, grown.capacity);
    if (!grown.slots) {
        return false;
    }
    for (size_t i = 0; i < map->capacity; i++) {
        if (map->slots[i].name) {
            *find_slot(&grown, map->slots[i].name) = map->slots[i];
        }
    }
    free(map->slots);
    *map = grown;
    return true;
}

bool name_map_put(NameMap *map, const char *name, int32_t index)
{
    if (2 * (map->count + 1) > map->capacity && !grow(map)) {
        return false;
    }
    struct NameSlot *slot = find_slot(map, name);
    map->count += slot->name == NULL;
    *slot = (struct NameSlot){name, index};
    return true;
}

int32_t name_map_get(const NameMap *map, const char *name)
{
    const struct NameSlot *slot = map->capacity ? find_slot(map, name) : NULL;
    return slot && slot->name ? slot->index : NONE;
}

void name_map_free(NameMap *map)
{
    free(map->slots);
    *map = (NameMap){0};
}
