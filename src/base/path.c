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
