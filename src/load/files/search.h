/* From the name that one file gives another to a path on the disk, within the root. */
#ifndef LOAD_FILES_SEARCH_H
#define LOAD_FILES_SEARCH_H

#include "base/error.h"
#include "base/memory.h"

/* The file that an override's values come from. */
#define OVERRIDE_FILE "--set"

typedef enum {
    FIND_EXACT, /* as written, or with backslashes as slashes */
    FIND_STALE  /* also in another letter case, or by the end of the path, beside the naming file */
} FileSearch;

typedef struct {
    const char *root;           /* resolved; NULL lets every file be read */
    const char *mirror;         /* in a pack, the folder that stands for "/"; otherwise NULL */
    const char *working_folder; /* where an override's files are looked for first */
    const char *scene_folder;   /* and second */
    void (*on_file)(void *user, const char *path); /* told each path that is tried; may be NULL */
    void *user;
} FilePlaces;

typedef struct {
    const char *path;     /* as the user would write it */
    const char *resolved; /* absolute, with no links */
} FoundFile;

/* `named_in` is NULL for a name that the user gave, which is taken as it is. */
bool file_search(Arena *arena, const FilePlaces *places, const char *named_in, const char *name,
                 FileSearch search, FoundFile *found, tw_error *error);

#endif
