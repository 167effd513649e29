/* What a folder holds. */
#ifndef GOLDEN_LISTING_H
#define GOLDEN_LISTING_H

#include "base/error.h"
#include "base/memory.h"

typedef struct {
    const char *name;
    bool is_folder; /* or a link to one */
} ListingEntry;

typedef struct {
    const ListingEntry *entries;
    size_t count;
} Listing;

/* In natural order, so that 2 comes before 10, and without hidden names. It lives in the arena. A folder that
 * cannot be read is TW_BAD_INPUT. */
bool listing_read(Arena *arena, const char *folder, Listing *listing, tw_error *error);

/* As listing_read(), but what is no folder lists as empty. */
bool listing_read_if_there(Arena *arena, const char *folder, Listing *listing, tw_error *error);

#endif
