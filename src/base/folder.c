/* Whole folders: making, claiming and removing them. */
#include "base/folder.h"

#include <dirent.h>
#include <ftw.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/file.h"
#include "base/path.h"

enum {
    MOST_OPEN_FOLDERS = 16
};

const char *folder_absolute(Arena *arena, const char *path, tw_error *error)
{
    char here[PATH_MAX] = "";
    if (path[0] != '/' && !getcwd(here, sizeof here)) {
        (void)fail_errno(error, TW_SYSTEM, ".", "find the working folder");
        return NULL;
    }
    const char *absolute = path_join(arena, here, path);
    if (!absolute) {
        (void)fail_memory(error);
    }
    return absolute;
}

bool folder_claim(const char *folder, tw_error *error)
{
    char inside[PATH_MAX + 1];
    snprintf(inside, sizeof inside, "%s/", folder);
    if (!*folder) {
        return fail_with(error, TW_BAD_INPUT, "the folder has no name");
    }
    if (!file_make_parents(inside, error)) {
        return false;
    }
    DIR *listing = opendir(folder);
    if (!listing) {
        return fail_errno(error, TW_SYSTEM, folder, "read the folder");
    }
    const struct dirent *entry = readdir(listing);
    while (entry && (strcmp(entry->d_name, ".") == 0 || strcmp(entry->d_name, "..") == 0)) {
        entry = readdir(listing);
    }
    bool is_empty = entry == NULL;
    closedir(listing);
    return is_empty || fail_in(error, folder, "the folder is not empty; name a new one");
}

const char *folder_make_unique(Arena *arena, const char *parent, const char *prefix, tw_error *error)
{
    char *folder = arena_format(arena, "%s/%sXXXXXX", parent, prefix);
    bool ok = folder ? mkdtemp(folder) || fail_errno(error, TW_SYSTEM, parent, "make a folder in it")
                     : fail_memory(error);
    return ok ? folder : NULL;
}

const char *folder_temporary(void)
{
    const char *folder = getenv("TMPDIR");
    return folder && folder[0] == '/' ? folder : "/tmp";
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status;
    (void)kind;
    (void)place;
    return remove(path);
}

void folder_discard(const char *folder)
{
    nftw(folder, remove_entry, MOST_OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS | FTW_MOUNT);
}
