/* Runs a fuzz target on each file of a folder, and on some of its beginnings, with no fuzzer. */
#include <dirent.h>
#include <stdio.h>
#include <string.h>

#include "base/file.h"
#include "base/path.h"

enum {
    CUTS = 16
};

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Each run gets a block of its exact size, so that a sanitizer sees a read past the end. */
static bool replay(const char *path, tw_error *error)
{
    Bytes bytes;
    if (!file_read(path, &bytes, error)) {
        return false;
    }
    bool ok = true;
    for (size_t cut = 0; ok && cut <= CUTS; cut++) {
        size_t size = bytes.size * cut / CUTS;
        uint8_t *copy = malloc(size ? size : 1);
        ok = copy || fail_memory(error);
        if (copy) {
            LLVMFuzzerTestOneInput(memcpy(copy, bytes.data, size), size);
        }
        free(copy);
    }
    free(bytes.data);
    return ok;
}

int main(int count, char **arguments)
{
    DIR *folder = count == 2 ? opendir(arguments[1]) : NULL;
    if (!folder) {
        fprintf(stderr, "usage: %s FOLDER_OF_INPUTS\n", arguments[0]);
        return EXIT_FAILURE;
    }
    Arena arena = {0};
    tw_error error = {.message = "there are no inputs"};
    int replayed = 0;
    bool ok = true;
    for (const struct dirent *entry = readdir(folder); ok && entry; entry = readdir(folder)) {
        if (entry->d_name[0] != '.') {
            fprintf(stderr, "%s\n", entry->d_name);
            const char *path = path_join(&arena, arguments[1], entry->d_name);
            ok = path ? replay(path, &error) : fail_memory(&error);
            replayed++;
        }
    }
    closedir(folder);
    arena_free(&arena);
    if (!ok || replayed == 0) {
        fprintf(stderr, "%s\n", error.message);
        return EXIT_FAILURE;
    }
    return EXIT_SUCCESS;
}
