/* Things that are kept from one round of work to the next, for as long as each round asks for them. */
#ifndef BASE_RETAINED_H
#define BASE_RETAINED_H

#include "base/hash.h"
#include "base/memory.h"
#include "base/name_map.h"

typedef void RetainedRelease(void *item);

/* Empty when zeroed. For one thread at a time. */
typedef struct {
    ARRAY(struct RetainedEntry *) entries;
    NameMap by_key;
} RetainedSet;

/* NULL if it is not there. */
void *retained_find(RetainedSet *set, Hash key);

/* Takes the item over. If memory runs out, it is released at once and the result is false. */
bool retained_add(RetainedSet *set, Hash key, void *item, RetainedRelease *release);

/* Ends a round: releases all that was neither found nor added in it. */
void retained_sweep(RetainedSet *set);
void retained_free(RetainedSet *set);

#endif
