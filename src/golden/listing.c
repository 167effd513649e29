/* What a folder holds. */
#include "golden/listing.h"

#include <dirent.h>
#include <errno.h>
#include <string.h>
#include <sys/stat.h>

#include "base/file.h"

typedef ARRAY(ListingEntry) Entries;

static int by_name(const void *first, const void *second)
{
    return strverscmp(((const ListingEntry *)first)->name, ((const ListingEntry *)second)->name);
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
        ListingEntry entry = {arena_text(arena, found->d_name), is_folder};
        if (!entry.name || !ARRAY_PUSH(entries, entry)) {
            return fail_memory(error);
        }
    }
}

bool listing_read(Arena *arena, const char *folder, Listing *listing, tw_error *error)
{
    *listing = (Listing){0};
    DIR *stream = opendir(folder);
    if (!stream) {
        return fail_errno(error, TW_BAD_INPUT, folder, "open the folder");
    }
    Entries entries = {0};
    bool ok = read_entries(arena, folder, stream, &entries, error);
    closedir(stream);
    if (ok && entries.count > 0) {
        qsort(entries.items, entries.count, sizeof(ListingEntry), by_name);
        listing->entries = arena_copy(arena, entries.items, entries.count, sizeof(ListingEntry));
        listing->count = listing->entries ? entries.count : 0;
        ok = listing->entries || fail_memory(error);
    }
    free(entries.items);
    return ok;
}

bool listing_read_if_there(Arena *arena, const char *folder, Listing *listing, tw_error *error)
{
    *listing = (Listing){0};
    return !file_is_folder(folder) || listing_read(arena, folder, listing, error);
}
