/* File names as text. */
#include "base/path.h"

#include <string.h>

const char *path_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

const char *path_extension(const char *path)
{
    const char *name = path_name(path);
    const char *dot = strrchr(name, '.');
    return dot && dot != name ? dot + 1 : "";
}

char *path_folder(Arena *arena, const char *path)
{
    int length = (int)(path_name(path) - path);
    return length ? arena_format(arena, "%.*s", length > 1 ? length - 1 : 1, path) : arena_text(arena, ".");
}

char *path_stem(Arena *arena, const char *path)
{
    const char *name = path_name(path);
    const char *extension = path_extension(name);
    return *extension ? arena_format(arena, "%.*s", (int)(extension - name) - 1, name)
                      : arena_text(arena, name);
}

char *path_join(Arena *arena, const char *folder, const char *name)
{
    if (name[0] == '/' || folder[0] == '\0' || strcmp(folder, ".") == 0) {
        return arena_text(arena, name);
    }
    return arena_format(arena, "%s%s%s", folder, folder[strlen(folder) - 1] == '/' ? "" : "/", name);
}

char *path_normalize(Arena *arena, const char *path)
{
    char *normal = ARENA_NEW(arena, char, strlen(path) + 2);
    if (!normal) {
        return NULL;
    }
    size_t start = path[0] == '/';
    size_t fixed = start; /* what ".." cannot take back */
    size_t size = start;
    normal[0] = '/';
    for (const char *part = path; *part; part += *part == '/') {
        size_t length = strcspn(part, "/");
        bool is_up = length == 2 && part[0] == '.' && part[1] == '.';
        if (is_up && size > fixed) {
            while (size > fixed && normal[--size] != '/') {
            }
        } else if (is_up ? start == 0 : length > 1 || (length == 1 && part[0] != '.')) {
            if (size > start) {
                normal[size++] = '/';
            }
            memcpy(normal + size, part, length);
            size += length;
            fixed = is_up ? size : fixed;
        }
        part += length;
    }
    if (size == 0) {
        normal[size++] = '.';
    }
    normal[size] = '\0';
    return normal;
}
