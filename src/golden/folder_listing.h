/* What a folder holds. */
#ifndef GOLDEN_FOLDER_LISTING_H
#define GOLDEN_FOLDER_LISTING_H

#include "base/error.h"
#include "base/memory.h"

typedef struct {
    const char *name;
    bool is_folder; /* or a link to one */
} FolderEntry;

typedef struct {
    const FolderEntry *entries;
    size_t count;
} FolderListing;

/* In natural order, so that 2 comes before 10, and without hidden names. It lives in the arena. A folder that
 * cannot be read is TW_BAD_INPUT. */
bool folder_list(Arena *arena, const char *folder, FolderListing *listing, tw_error *error);

/* As folder_list(), but what is no folder lists as empty. */
bool folder_list_if_there(Arena *arena, const char *folder, FolderListing *listing, tw_error *error);

#endif
