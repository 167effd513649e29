/* File names as text. Nothing here touches the disk. */
#ifndef BASE_PATH_H
#define BASE_PATH_H

#include "base/memory.h"

/* The part after the last slash. */
const char *path_name(const char *path);

/* The part after the name's last dot, or "". */
const char *path_extension(const char *path);

/* The folder that holds `path`: "." for a bare name. */
char *path_folder(Arena *arena, const char *path);

/* The name without its extension. */
char *path_stem(Arena *arena, const char *path);

/* `name` inside `folder`, or `name` itself if it is absolute or the folder is ".". */
char *path_join(Arena *arena, const char *folder, const char *name);

/* The path without ".", "x/.." or repeated slashes. It may name another file if x is a symbolic link. */
char *path_normalize(Arena *arena, const char *path);

#endif
