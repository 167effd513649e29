/* Pairs up the pictures and the subfolders of two folders. */
#ifndef GOLDEN_PAIRING_H
#define GOLDEN_PAIRING_H

#include "golden/folder_listing.h"
#include "golden/measure/pair.h"

typedef struct {
    const char *names[SIDE_COUNT]; /* NULL on a side that lacks it */
    bool is_folder;
} Pairing;

typedef struct {
    Pairing *items;
    size_t count;
} Pairings;

/* Files pair by name, and those that are left by name without the extension. What is neither a folder nor
 * named as a picture is left out. The expected side's come first. False when memory runs out. */
bool pairing_match(Arena *arena, const FolderListing listings[SIDE_COUNT], Pairings *pairings);

/* The name on the expected side, if there is one. */
const char *pairing_name(const Pairing *pairing);

#endif
