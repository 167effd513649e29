/* Finds files by the names that other machines wrote, and never outside the root. */
#include "load/files/search.h"

#include <dirent.h>
#include <errno.h>
#include <limits.h>
#include <string.h>

#include "base/file.h"
#include "base/path.h"
#include "base/word.h"
#include "load/files/accents.h"

/* Of a stale name, since the work grows with the cube of their number. */
enum {
    MOST_STALE_FOLDERS = 32
};

typedef struct {
    Arena *arena;
    const FilePlaces *places;
    FoundFile *found;
    bool out_of_memory;
    bool left_root;
    int first_errno;
} PathSearch;

static const char *checked(PathSearch *search, const char *text)
{
    search->out_of_memory |= text == NULL;
    return text;
}

static bool is_inside(const char *root, const char *resolved)
{
    size_t length = root ? strlen(root) : 0;
    return length <= 1 ||
           (strncmp(root, resolved, length) == 0 && (resolved[length] == '/' || !resolved[length]));
}

/* Does the part of a missing path that exists lie outside the root? Then the answer is the same as for a file
 * that is there, so that a scene cannot learn which files a machine has. */
static bool starts_outside(const char *root, const char *path)
{
    char start[PATH_MAX] = {0};
    char resolved[PATH_MAX];
    strncpy(start, path, sizeof start - 1);
    for (char *slash = strrchr(start, '/'); slash; slash = strrchr(start, '/')) {
        *slash = '\0';
        if (realpath(start[0] ? start : "/", resolved)) {
            return !is_inside(root, resolved);
        }
    }
    return !realpath(".", resolved) || !is_inside(root, resolved);
}

static bool resolve(PathSearch *search, const char *path, char resolved[PATH_MAX])
{
    const char *root = search->places->root;
    if (!realpath(path, resolved)) {
        search->out_of_memory |= errno == ENOMEM;
        search->first_errno = search->first_errno ? search->first_errno : errno;
        search->left_root |= root && starts_outside(root, path);
        return false;
    }
    search->left_root |= !is_inside(root, resolved);
    return is_inside(root, resolved);
}

static bool try_path(PathSearch *search, const char *path)
{
    char resolved[PATH_MAX];
    if (path && search->places->on_file) {
        search->places->on_file(search->places->user, path);
    }
    if (!path || !resolve(search, path, resolved)) {
        return false;
    }
    *search->found = (FoundFile){path, checked(search, arena_text(search->arena, resolved))};
    return true;
}

/* A pack holds no links, and may lack the folders that ".." passes through. */
static const char *join(PathSearch *search, const char *folder, const char *name)
{
    const char *mirror = search->places->mirror;
    if (mirror && name[0] == '/') {
        const char *normal = checked(search, path_normalize(search->arena, name));
        return normal ? checked(search, arena_format(search->arena, "%s%s", mirror, normal)) : NULL;
    }
    const char *path = checked(search, path_join(search->arena, folder, name));
    return path && mirror ? checked(search, path_normalize(search->arena, path)) : path;
}

/* The entry of `folder` with this name, or else the first in byte order that differs only in letter case. */
static const char *entry_in_any_case(PathSearch *search, const char *folder, const char *name, size_t length)
{
    char resolved[PATH_MAX];
    char best[NAME_MAX + 1] = "";
    if (!resolve(search, folder, resolved)) {
        return NULL;
    }
    DIR *listing = opendir(resolved);
    if (!listing) {
        search->out_of_memory |= errno == ENOMEM;
        return NULL;
    }
    bool is_exact = false;
    for (const struct dirent *entry = readdir(listing); entry && !is_exact; entry = readdir(listing)) {
        if (word_is(name, length, entry->d_name)) {
            is_exact = strncmp(name, entry->d_name, length) == 0;
            if (is_exact || !best[0] || strcmp(entry->d_name, best) < 0) {
                memcpy(best, entry->d_name, length + 1);
            }
        }
    }
    closedir(listing);
    return best[0] ? join(search, folder, best) : NULL;
}

static bool try_any_case(PathSearch *search, const char *folder, const char *name)
{
    const char *path = folder;
    for (name += strspn(name, "/"); path && *name; name += strspn(name, "/")) {
        size_t length = strcspn(name, "/");
        path = entry_in_any_case(search, path, name, length);
        name += length;
    }
    return path && !file_is_folder(path) && try_path(search, path);
}

static const char *longest_stale_end(const char *name)
{
    const char *end = name + strlen(name);
    for (int slashes = 0; end > name && slashes <= MOST_STALE_FOLDERS; end--) {
        slashes += end[-1] == '/';
    }
    return end;
}

/* Tries ever shorter ends of the name: beside the naming file, and then, while they still have a folder,
 * beside that file's folder. Last comes the folder where exporters put textures. */
static bool try_stale(PathSearch *search, const char *folder, const char *name)
{
    name = longest_stale_end(name);
    for (const char *end = name; end; end = strchr(end + 1, '/')) {
        if (try_any_case(search, folder, end)) {
            return true;
        }
    }
    const char *above = join(search, folder, "..");
    for (const char *end = name; above && end && strchr(end + 1, '/'); end = strchr(end + 1, '/')) {
        if (try_any_case(search, above, end)) {
            return true;
        }
    }
    const char *usual = checked(search, path_join(search->arena, "textures", path_name(name)));
    return usual && try_any_case(search, folder, usual);
}

static bool try_spelling(PathSearch *search, const char *folder, const char *name, FileSearch how)
{
    if (try_path(search, join(search, folder, name))) {
        return true;
    }
    char *slashed = arena_text(search->arena, name);
    if (!checked(search, slashed)) {
        return false;
    }
    for (char *backslash = strchr(slashed, '\\'); backslash; backslash = strchr(backslash, '\\')) {
        *backslash = '/';
    }
    if (try_path(search, join(search, folder, slashed))) {
        return true;
    }
    bool left_root = search->left_root;
    bool is_found = how == FIND_STALE && try_stale(search, folder, slashed);
    search->left_root = left_root;
    return is_found;
}

static bool try_folder(PathSearch *search, const char *folder, const char *name, FileSearch how)
{
    bool is_found = try_spelling(search, folder, name, how);
    for (AccentForm form = 0; form < ACCENT_FORM_COUNT && !is_found; form++) {
        const char *respelled = checked(search, accents_respell(search->arena, name, form));
        is_found = respelled && strcmp(respelled, name) != 0 && try_spelling(search, folder, respelled, how);
    }
    return is_found;
}

static bool try_everywhere(PathSearch *search, const char *named_in, const char *name, FileSearch how)
{
    if (!named_in) {
        return try_path(search, name);
    }
    if (strcmp(named_in, OVERRIDE_FILE) == 0) {
        return try_folder(search, search->places->working_folder, name, FIND_EXACT) ||
               try_folder(search, search->places->scene_folder, name, how);
    }
    const char *folder = checked(search, path_folder(search->arena, named_in));
    return folder && try_folder(search, folder, name, how);
}

bool file_search(Arena *arena, const FilePlaces *places, const char *named_in, const char *name,
                 FileSearch search, FoundFile *found, tw_error *error)
{
    if (!name[0] || strlen(name) >= PATH_MAX) {
        return fail_with(error, TW_BAD_INPUT, "a file's name is %s", name[0] ? "too long" : "empty");
    }
    PathSearch state = {.arena = arena, .places = places, .found = found};
    bool is_found = try_everywhere(&state, named_in, name, search);
    if (state.out_of_memory) {
        return fail_memory(error);
    }
    if (is_found) {
        return true;
    }
    if (state.left_root) {
        return fail_with(error, TW_BAD_INPUT, "cannot open \"%s\": it is outside the root \"%s\"", name,
                         places->root);
    }
    char buffer[128];
    bool is_address = strstr(name, "://") != NULL;
    return fail_with(error, TW_BAD_INPUT, "cannot open \"%s\": %s", name,
                     is_address ? "only files on this machine are read"
                                : strerror_r(state.first_errno, buffer, sizeof buffer));
}
