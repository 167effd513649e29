/* The folders that packs and jobs live in. */
#ifndef FARM_FOLDER_H
#define FARM_FOLDER_H

#include "base/error.h"
#include "base/memory.h"

/* From the working folder, with no link followed. NULL on failure. */
const char *folder_absolute(Arena *arena, const char *path, tw_error *error);

/* Makes a folder, or accepts an empty one. All that is in it later is then ours to remove. */
bool folder_claim(const char *folder, tw_error *error);

/* Removes a folder that was claimed, with all that is in it. */
void folder_discard(const char *folder);

#endif
