/* The changes that a picture had, and passed with. */
#include "golden/state/accepted_changes.h"

/* A move or a turn may be this many times as large between two pictures as in them. */
#define MOST_GROWTH 2.0F

static const char *key_of(AcceptedChanges *accepted, const Change *change)
{
    return arena_format(&accepted->arena, "%d %s", (int)change->type, change->id);
}

bool accepted_changes_add(AcceptedChanges *accepted, const Changes *changes)
{
    for (size_t i = 0; i < changes->list.count; i++) {
        const Change *change = &changes->list.items[i];
        if (!change->is_visible) {
            continue;
        }
        const char *key = key_of(accepted, change);
        int32_t place = key ? name_map_get(&accepted->places, key) : NONE;
        if (place != NONE) {
            accepted->amounts.items[place] = max_float(accepted->amounts.items[place], change->amount);
        } else if (!key || !ARRAY_PUSH(&accepted->amounts, change->amount) ||
                   !name_map_put(&accepted->places, key, (int32_t)accepted->amounts.count - 1)) {
            return false;
        }
    }
    return true;
}

bool accepted_changes_filter(AcceptedChanges *accepted, Changes *changes)
{
    size_t kept = 0;
    for (size_t i = 0; i < changes->list.count; i++) {
        const Change change = changes->list.items[i];
        const char *key = key_of(accepted, &change);
        if (!key) {
            return false;
        }
        int32_t place = name_map_get(&accepted->places, key);
        if (change.is_visible &&
            (place == NONE || change.amount > MOST_GROWTH * accepted->amounts.items[place])) {
            changes->list.items[kept++] = change;
        }
    }
    changes->list.count = kept;
    return true;
}

void accepted_changes_free(AcceptedChanges *accepted)
{
    name_map_free(&accepted->places);
    free(accepted->amounts.items);
    arena_free(&accepted->arena);
    *accepted = (AcceptedChanges){0};
}
