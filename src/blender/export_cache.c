/* The folder of exports: its entries, their locks and its bound. */
#include "blender/export_cache.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"
#include "base/folder.h"
#include "base/path.h"
#include "base/word.h"
#include "blender/session.h"

/* The lock file's time is that of the entry's last use, and its content the entry's size. It is empty while
 * that is not known. */
#define LOCK_NAME "lock"

enum {
    MOST_TRIES = 100,
    MEGABYTE_BITS = 20
};

typedef struct {
    const char *folder;
    struct timespec used;
    uint64_t size;
} StoredEntry;

typedef ARRAY(StoredEntry) StoredEntries;

/* These locks belong to the open file, so they hold between threads too, and changing one is atomic. */
static bool set_lock(int file, short type, bool waits)
{
    const struct flock lock = {.l_type = type};
    int result = 0;
    do {
        result = fcntl(file, waits ? F_OFD_SETLKW : F_OFD_SETLK, &lock);
    } while (result != 0 && errno == EINTR);
    return result == 0;
}

static int open_lock(const char *folder)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/" LOCK_NAME, folder);
    return open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
}

static bool is_removed(int file)
{
    struct stat status;
    return fstat(file, &status) != 0 || status.st_nlink == 0;
}

/* Another process may remove the entry between any two of these steps. Negative on failure. */
static int lock_shared(const char *folder)
{
    char inside[PATH_MAX];
    snprintf(inside, sizeof inside, "%s/", folder);
    for (int i = 0; i < MOST_TRIES && file_make_parents(inside, NULL); i++) {
        int file = open_lock(folder);
        if (file < 0 && errno == ENOENT) {
            continue;
        }
        bool is_locked = file >= 0 && set_lock(file, F_RDLCK, true);
        if (is_locked && !is_removed(file)) {
            futimens(file, NULL);
            return file;
        }
        if (file >= 0) {
            close(file);
        }
        if (!is_locked) {
            break;
        }
    }
    return -1;
}

static bool read_bound(CacheEntry *entry, tw_error *error)
{
    const char *text = getenv("TWEENRAY_CACHE_MEGABYTES");
    char *end = NULL;
    unsigned long long megabytes = text && text[0] ? strtoull(text, &end, 10) : CACHE_USUAL_MEGABYTES;
    entry->most_bytes = (uint64_t)megabytes << MEGABYTE_BITS;
    return !end || (word_is_digit(text[0]) && !*end && megabytes <= UINT32_MAX) ||
           fail_with(error, TW_BAD_INPUT, "TWEENRAY_CACHE_MEGABYTES must be a whole number, not \"%s\"",
                     text);
}

/* The XDG Base Directory Specification says to ignore a relative path. */
static const char *cache_folder(Arena *arena)
{
    const char *caches = getenv("XDG_CACHE_HOME");
    const char *home = getenv("HOME");
    if (caches && caches[0] == '/') {
        return arena_format(arena, "%s/tweenray/exports", caches);
    }
    return home && home[0] == '/' ? arena_format(arena, "%s/.cache/tweenray/exports", home) : NULL;
}

bool cache_entry_open(CacheEntry *entry, Arena *arena, Hash key, tw_error *error)
{
    *entry = (CacheEntry){0};
    if (!read_bound(entry, error)) {
        return false;
    }
    char name[HASH_TEXT_SIZE];
    hash_format(key, name);
    entry->cache = cache_folder(arena);
    entry->folder = entry->cache ? path_join(arena, entry->cache, name) : NULL;
    entry->lock = entry->folder ? lock_shared(entry->folder) : -1;
    if (entry->lock < 0) {
        entry->cache = NULL;
        entry->folder = folder_make_unique(arena, folder_temporary(), "tweenray-", error);
    }
    return entry->folder != NULL;
}

/* Says whether a file or a folder is to go. */
typedef bool RemovalRule(const char *name, const NameMap *kept);

static bool is_leftover(const char *name, const NameMap *kept)
{
    (void)kept;
    return word_after(name, SESSION_FOLDER_PREFIX) || strcmp(path_extension(name), "part") == 0;
}

static bool is_not_lock(const char *name, const NameMap *kept)
{
    (void)kept;
    return strcmp(name, LOCK_NAME) != 0;
}

/* The lock and the folders have no dot in their names. */
static bool is_not_kept(const char *name, const NameMap *kept)
{
    return strchr(name, '.') && name_map_get(kept, name) == NONE;
}

/* Applies the rule, which may be NULL, at any depth but in a session's folder. Returns the bytes that stay.
 */
static uint64_t sweep(const char *folder, RemovalRule *is_unwanted, const NameMap *kept)
{
    DIR *listing = opendir(folder);
    if (!listing) {
        return 0;
    }
    uint64_t size = 0;
    for (const struct dirent *found = readdir(listing); found; found = readdir(listing)) {
        char path[PATH_MAX];
        struct stat status;
        if (strcmp(found->d_name, ".") == 0 || strcmp(found->d_name, "..") == 0 ||
            snprintf(path, sizeof path, "%s/%s", folder, found->d_name) >= (int)sizeof path ||
            lstat(path, &status) != 0) {
            continue;
        }
        if (is_unwanted && is_unwanted(found->d_name, kept)) {
            folder_discard(path);
        } else if (!word_after(found->d_name, SESSION_FOLDER_PREFIX)) {
            size += S_ISDIR(status.st_mode) ? sweep(path, is_unwanted, kept) : (uint64_t)status.st_size;
        }
    }
    closedir(listing);
    return size;
}

/* The lock goes last, so that nobody starts on the entry while it is half removed. */
static bool remove_if_unused(const char *folder, int lock)
{
    if (!set_lock(lock, F_WRLCK, false) || is_removed(lock)) {
        return false;
    }
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/" LOCK_NAME, folder);
    sweep(folder, is_not_lock, NULL);
    unlink(path);
    rmdir(folder);
    return true;
}

/* Only its last user knows an entry's size, and that nothing in it is still being written. */
static void tidy(const char *folder, int lock)
{
    struct stat status;
    if (fstat(lock, &status) != 0 || status.st_size > 0 || !set_lock(lock, F_WRLCK, false) ||
        is_removed(lock)) {
        return;
    }
    uint64_t size = sweep(folder, is_leftover, NULL);
    if (size == 0 || pwrite(lock, &size, sizeof size, 0) != sizeof size) {
        remove_if_unused(folder, lock);
    }
}

/* This also tidies up after a process that was killed. */
static StoredEntry describe_entry(const char *folder)
{
    StoredEntry stored = {.folder = folder};
    int lock = open_lock(folder);
    if (lock >= 0) {
        tidy(folder, lock);
    }
    struct stat status = {0};
    if (lock < 0 || fstat(lock, &status) != 0 ||
        read(lock, &stored.size, sizeof stored.size) != sizeof stored.size) {
        stored.size = sweep(folder, NULL, NULL);
    }
    stored.used = status.st_mtim;
    if (lock >= 0) {
        close(lock);
    }
    return stored;
}

static void list_entries(Arena *arena, const char *cache, StoredEntries *entries)
{
    DIR *listing = opendir(cache);
    if (!listing) {
        return;
    }
    for (const struct dirent *found = readdir(listing); found; found = readdir(listing)) {
        const char *name = found->d_name;
        bool is_ours = strspn(name, "0123456789abcdef") == HASH_TEXT_SIZE - 1 && !name[HASH_TEXT_SIZE - 1];
        const char *folder = is_ours ? path_join(arena, cache, name) : NULL;
        if (folder && !ARRAY_PUSH(entries, describe_entry(folder))) {
            break;
        }
    }
    closedir(listing);
}

static int newest_first(const void *first, const void *second)
{
    struct timespec a = ((const StoredEntry *)first)->used;
    struct timespec b = ((const StoredEntry *)second)->used;
    if (a.tv_sec != b.tv_sec) {
        return a.tv_sec > b.tv_sec ? -1 : 1;
    }
    return (a.tv_nsec < b.tv_nsec) - (a.tv_nsec > b.tv_nsec);
}

/* An entry that is too large by itself goes alone, and does not push out the others. */
static void trim(const char *cache, uint64_t most_bytes)
{
    Arena arena = {0};
    StoredEntries entries = {0};
    list_entries(&arena, cache, &entries);
    if (entries.count > 0) {
        qsort(entries.items, entries.count, sizeof(StoredEntry), newest_first);
    }
    uint64_t kept = 0;
    for (size_t i = 0; i < entries.count; i++) {
        const StoredEntry *stored = &entries.items[i];
        bool fits = i < CACHE_MOST_ENTRIES && kept + stored->size <= most_bytes;
        int lock = fits ? -1 : open_lock(stored->folder);
        kept += lock >= 0 && remove_if_unused(stored->folder, lock) ? 0 : stored->size;
        if (lock >= 0) {
            close(lock);
        }
    }
    free(entries.items);
    arena_free(&arena);
}

void cache_entry_will_grow(CacheEntry *entry)
{
    if (entry->cache && ftruncate(entry->lock, 0) != 0) {
        entry->is_spoilt = true;
    }
    entry->likely_bytes = sweep(entry->folder, NULL, NULL);
}

bool cache_entry_is_too_large(CacheEntry *entry)
{
    if (entry->likely_bytes > entry->most_bytes) {
        entry->likely_bytes = sweep(entry->folder, NULL, NULL);
    }
    return entry->likely_bytes > entry->most_bytes;
}

bool cache_entry_prune(CacheEntry *entry, const NameMap *kept)
{
    if (entry->cache && !set_lock(entry->lock, F_WRLCK, false)) {
        return false;
    }
    entry->likely_bytes = sweep(entry->folder, is_not_kept, kept);
    if (entry->cache) {
        set_lock(entry->lock, F_RDLCK, false);
    }
    return true;
}

void cache_entry_close(CacheEntry *entry)
{
    if (entry->folder && !entry->cache) {
        folder_discard(entry->folder);
    } else if (entry->folder) {
        if (entry->is_spoilt) {
            remove_if_unused(entry->folder, entry->lock);
        }
        close(entry->lock);
        trim(entry->cache, entry->most_bytes);
    }
    *entry = (CacheEntry){0};
}
