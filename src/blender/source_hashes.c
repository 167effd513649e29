/* Hashes the files that Blender reads, without holding a whole one in memory. */
#include "blender/source_hashes.h"

#include <dirent.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include <xxhash.h>

enum {
    BLOCK_SIZE = 1 << 16,
    NANOSECONDS_PER_SECOND = 1000000000
};

/* The same as hash_bytes() of the contents. */
static Hash hash_file(const char *path)
{
    int file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (file < 0) {
        return (Hash){0};
    }
    XXH3_state_t *state = XXH3_createState();
    XXH128_hash_t hash = {0};
    if (state && XXH3_128bits_reset(state) == XXH_OK) {
        uint8_t block[BLOCK_SIZE];
        ssize_t count = 0;
        while ((count = read(file, block, sizeof block)) > 0) {
            XXH3_128bits_update(state, block, (size_t)count);
        }
        hash = count == 0 ? XXH3_128bits_digest(state) : hash;
    }
    XXH3_freeState(state);
    close(file);
    return (Hash){hash.low64, hash.high64};
}

/* A sum, since a folder lists its names in any order. */
static Hash hash_folder(const char *path)
{
    Hash sum = {0};
    DIR *listing = opendir(path);
    if (!listing) {
        return sum;
    }
    for (const struct dirent *entry = readdir(listing); entry; entry = readdir(listing)) {
        Hash name = hash_bytes(entry->d_name, strlen(entry->d_name));
        sum = (Hash){sum.low + name.low, sum.high + name.high};
    }
    closedir(listing);
    return sum;
}

static int64_t time_of_change(const char *path, struct stat *status)
{
    if (stat(path, status) != 0) {
        *status = (struct stat){0};
    }
    return (int64_t)status->st_ctim.tv_sec * NANOSECONDS_PER_SECOND + status->st_ctim.tv_nsec;
}

SourceState source_state(SourceHashes *hashes, const char *path)
{
    struct stat status;
    int64_t changed = time_of_change(path, &status);
    int32_t index = name_map_get(&hashes->by_path, path);
    if (changed == 0 || (index != NONE && hashes->states.items[index].changed == changed)) {
        return changed == 0 ? (SourceState){0} : hashes->states.items[index];
    }
    SourceState state = {.is_file = S_ISREG(status.st_mode)};
    state.hash = state.is_file ? hash_file(path) : hash_folder(path);
    state.changed = time_of_change(path, &status);
    const char *key = state.changed == changed ? arena_text(&hashes->arena, path) : NULL;
    if (key && ARRAY_PUSH(&hashes->states, state)) {
        (void)name_map_put(&hashes->by_path, key, (int32_t)hashes->states.count - 1);
    }
    return state;
}

void source_hashes_free(SourceHashes *hashes)
{
    free(hashes->states.items);
    name_map_free(&hashes->by_path);
    arena_free(&hashes->arena);
}
