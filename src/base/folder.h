/* Whole folders: making, claiming and removing them. */
#ifndef BASE_FOLDER_H
#define BASE_FOLDER_H

#include "base/error.h"
#include "base/memory.h"

/* From the working folder, with no link followed. NULL on failure. */
const char *folder_absolute(Arena *arena, const char *path, tw_error *error);

/* Makes a folder, or accepts an empty one. All that is in it later is then ours to remove. */
bool folder_claim(const char *folder, tw_error *error);

/* Makes a folder of our own in `parent`, whose name is `prefix` and some random letters. NULL on failure. */
const char *folder_make_unique(Arena *arena, const char *parent, const char *prefix, tw_error *error);

/* $TMPDIR if that is absolute, or else /tmp. */
const char *folder_temporary(void);

/* Removes a folder that was claimed, with all that is in it. */
void folder_discard(const char *folder);

#endif
