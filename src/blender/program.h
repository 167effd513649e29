/* Finding the blender program, and telling one build of it from another without starting it. */
#ifndef BLENDER_PROGRAM_H
#define BLENDER_PROGRAM_H

#include "base/error.h"
#include "base/hash.h"
#include "base/memory.h"

/* `name` may be NULL. The search passes over this very program, which a farm may have put on the PATH under
 * Blender's name. NULL on failure. */
const char *blender_program_find(Arena *arena, const char *name, tw_error *error);

/* Of a file's size and time, which an upgrade changes. Zero if it is missing. */
Hash blender_program_identity(const char *path);

/* The PATH that Blender should get, as "PATH=…". NULL when memory runs out. */
const char *blender_program_search_path(Arena *arena, const char *path);

#endif
