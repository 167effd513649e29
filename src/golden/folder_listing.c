/* What a folder holds. */
#include "golden/folder_listing.h"

#include <dirent.h>
#include <errno.h>
#include <string.h>
#include <sys/stat.h>

#include "base/file.h"

typedef ARRAY(FolderEntry) Entries;

static int compare_names(const void *first, const void *second)
{
    return strverscmp(((const FolderEntry *)first)->name, ((const FolderEntry *)second)->name);
}

static bool read_entries(Arena *arena, const char *folder, DIR *stream, Entries *entries, tw_error *error)
{
    for (;;) {
        errno = 0;
        const struct dirent *found = readdir(stream);
        if (!found) {
            return errno == 0 || fail_errno(error, TW_SYSTEM, folder, "list it");
        }
        if (found->d_name[0] == '.') {
            continue;
        }
        struct stat status;
        bool is_folder = fstatat(dirfd(stream), found->d_name, &status, 0) == 0 && S_ISDIR(status.st_mode);
        FolderEntry entry = {arena_text(arena, found->d_name), is_folder};
        if (!entry.name || !ARRAY_PUSH(entries, entry)) {
            return fail_memory(error);
        }
    }
}

bool folder_list(Arena *arena, const char *folder, FolderListing *listing, tw_error *error)
{
    *listing = (FolderListing){0};
    DIR *stream = opendir(folder);
    if (!stream) {
        return fail_errno(error, TW_BAD_INPUT, folder, "open the folder");
    }
    Entries entries = {0};
    bool ok = read_entries(arena, folder, stream, &entries, error);
    closedir(stream);
    if (ok && entries.count > 0) {
        qsort(entries.items, entries.count, sizeof(FolderEntry), compare_names);
        listing->entries = arena_copy(arena, entries.items, entries.count, sizeof(FolderEntry));
        listing->count = listing->entries ? entries.count : 0;
        ok = listing->entries || fail_memory(error);
    }
    free(entries.items);
    return ok;
}

bool folder_list_if_there(Arena *arena, const char *folder, FolderListing *listing, tw_error *error)
{
    *listing = (FolderListing){0};
    return !file_is_folder(folder) || folder_list(arena, folder, listing, error);
}
