/* Things that are kept from one round of work to the next. */
#include "base/retained.h"

typedef struct RetainedEntry {
    char key[HASH_TEXT_SIZE];
    bool is_wanted;
    void *item;
    RetainedRelease *release;
} RetainedEntry;

void *retained_find(RetainedSet *set, Hash key)
{
    char text[HASH_TEXT_SIZE];
    hash_format(key, text);
    int32_t index = name_map_get(&set->by_key, text);
    if (index == NONE) {
        return NULL;
    }
    set->entries.items[index]->is_wanted = true;
    return set->entries.items[index]->item;
}

static bool list_entry(RetainedSet *set, RetainedEntry *entry)
{
    if (!ARRAY_RESERVE(&set->entries, set->entries.count + 1) ||
        !name_map_put(&set->by_key, entry->key, (int32_t)set->entries.count)) {
        return false;
    }
    set->entries.items[set->entries.count++] = entry;
    return true;
}

bool retained_add(RetainedSet *set, Hash key, void *item, RetainedRelease *release)
{
    RetainedEntry *entry = NEW(RetainedEntry, 1);
    if (entry) {
        *entry = (RetainedEntry){.is_wanted = true, .item = item, .release = release};
        hash_format(key, entry->key);
    }
    if (!entry || !list_entry(set, entry)) {
        release(item);
        free(entry);
        return false;
    }
    return true;
}

void retained_sweep(RetainedSet *set)
{
    size_t count = set->entries.count;
    set->entries.count = 0;
    name_map_free(&set->by_key);
    for (size_t i = 0; i < count; i++) {
        RetainedEntry *entry = set->entries.items[i];
        if (entry->is_wanted) {
            /* If memory runs out here, the item is not found again, and goes in the next round. */
            (void)name_map_put(&set->by_key, entry->key, (int32_t)set->entries.count);
            entry->is_wanted = false;
            set->entries.items[set->entries.count++] = entry;
        } else {
            entry->release(entry->item);
            free(entry);
        }
    }
}

void retained_free(RetainedSet *set)
{
    for (size_t i = 0; i < set->entries.count; i++) {
        set->entries.items[i]->release(set->entries.items[i]->item);
        free(set->entries.items[i]);
    }
    free(set->entries.items);
    name_map_free(&set->by_key);
    *set = (RetainedSet){0};
}
