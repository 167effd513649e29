/* Finds the blender program. */
#include "blender/program.h"

#include <limits.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/word.h"

static const char *search_path(void)
{
    const char *folders = getenv("PATH");
    return folders ? folders : "/usr/bin:/bin";
}

static bool is_other_program(const char *path)
{
    struct stat status;
    struct stat own;
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode) || access(path, X_OK) != 0) {
        return false;
    }
    return stat("/proc/self/exe", &own) != 0 || own.st_dev != status.st_dev || own.st_ino != status.st_ino;
}

static const char *find_on_path(Arena *arena, const char *name, tw_error *error)
{
    for (const char *start = search_path();; start++) {
        int length = (int)strcspn(start, ":");
        const char *path = arena_format(arena, "%.*s%s/%s", length, start, length == 0 ? "." : "", name);
        if (!path) {
            (void)fail_memory(error);
            return NULL;
        }
        if (is_other_program(path)) {
            return path;
        }
        start += length;
        if (!*start) {
            error_set(
                error, TW_SYSTEM, (Location){0},
                "this needs Blender, and no \"%s\" is on the PATH; install it (apt install blender), or "
                "name it with --blender or TWEENRAY_BLENDER",
                name);
            return NULL;
        }
    }
}

const char *blender_program_find(Arena *arena, const char *name, tw_error *error)
{
    name = name ? name : getenv("TWEENRAY_BLENDER");
    name = name && name[0] ? name : "blender";
    if (!strchr(name, '/')) {
        return find_on_path(arena, name, error);
    }
    if (!is_other_program(name)) {
        error_set(error, TW_SYSTEM, (Location){0}, "this needs Blender, and \"%s\" is not that program",
                  name);
        return NULL;
    }
    const char *copy = arena_text(arena, name);
    if (!copy) {
        (void)fail_memory(error);
    }
    return copy;
}

Hash blender_program_identity(const char *path)
{
    struct stat status;
    if (stat(path, &status) != 0) {
        return (Hash){0};
    }
    const int64_t facts[] = {status.st_size, status.st_mtim.tv_sec, status.st_mtim.tv_nsec};
    return hash_bytes(facts, sizeof facts);
}

/* A distribution's Blender takes Python's library from beside the first python on the PATH. That of a virtual
 * environment would hide NumPy from it. */
const char *blender_program_search_path(Arena *arena, const char *path)
{
    char resolved[PATH_MAX];
    bool is_of_system = realpath(path, resolved) && word_after(resolved, "/usr/bin/");
    return arena_format(arena, "PATH=%s%s", is_of_system ? "/usr/bin:" : "", search_path());
}
