/* Joins the regions of a picture into the file that a whole render gives. */
#include <dirent.h>
#include <string.h>
#include <unistd.h>

#include "base/options.h"
#include "base/path.h"
#include "base/processor.h"
#include "develop/picture.h"
#include "sequence/output_name.h"
#include "sequence/stamp.h"

/* A picture that was split, as the name of one of its regions tells. */
typedef struct {
    const char *path;
    int region_count;
} Split;

typedef struct {
    Arena arena;
    ARRAY(Split) splits;
} SplitSearch;

/* A picture as its regions are pasted in. */
typedef struct {
    Image image;
    PictureEncoding encoding;
    Stamp stamp; /* of the first region */
    Arena arena; /* of the encoding's manifests */
} JoinedPicture;

/* Adds `path` if it names a region, of the picture called `only` unless that is NULL. */
static bool consider(SplitSearch *search, const char *path, const char *only, tw_error *error)
{
    Split split = {0};
    size_t length = output_name_split_region(path, &split.region_count);
    if (length == 0) {
        return true;
    }
    split.path = arena_format(&search->arena, "%.*s", (int)length, path);
    if (split.path && only && strcmp(path_name(split.path), only) != 0) {
        return true;
    }
    return (split.path && ARRAY_PUSH(&search->splits, split)) || fail_memory(error);
}

static bool search_folder(SplitSearch *search, const char *folder, const char *only, tw_error *error)
{
    DIR *listing = opendir(folder);
    if (!listing) {
        return fail_errno(error, TW_BAD_INPUT, folder, "read the folder");
    }
    bool ok = true;
    for (const struct dirent *entry = readdir(listing); ok && entry; entry = readdir(listing)) {
        const char *path = path_join(&search->arena, folder, entry->d_name);
        ok = path ? consider(search, path, only, error) : fail_memory(error);
    }
    closedir(listing);
    return ok;
}

static bool search_path(SplitSearch *search, const char *path, tw_error *error)
{
    size_t before = search->splits.count;
    int region_count = 0;
    bool ok = false;
    if (file_is_folder(path)) {
        ok = search_folder(search, path, NULL, error);
    } else if (output_name_split_region(path, &region_count) > 0) {
        ok = consider(search, path, NULL, error);
    } else {
        const char *folder = path_folder(&search->arena, path);
        ok = folder ? search_folder(search, folder, path_name(path), error) : fail_memory(error);
    }
    if (ok && search->splits.count == before) {
        error_set(error, TW_DIFFERENT, (Location){.file = path}, "there are no regions to join");
        return false;
    }
    return ok;
}

static int compare_splits(const void *left, const void *right)
{
    const Split *a = left;
    const Split *b = right;
    int order = strcmp(a->path, b->path);
    return order ? order : a->region_count - b->region_count;
}

static bool refuse_region(const char *path, const char *cause, tw_error *error)
{
    error_set(error, TW_DIFFERENT, (Location){.file = path}, "the region %s", cause);
    return false;
}

static bool paste_region(JoinedPicture *canvas, const char *path, Bytes file, const Stamp *stamp,
                         tw_error *error)
{
    Image part = {0};
    arena_free(&canvas->arena);
    if (!picture_decode_part(path, file, &part, &canvas->encoding, &canvas->arena, error)) {
        return false;
    }
    Image *whole = &canvas->image;
    bool ok =
        whole->pixels || image_create(whole, part.width, stamp->height, part.channels, part.type, error);
    Region band = stamp_band(stamp, whole->width);
    if (ok &&
        (part.width != band.width || part.height != band.height || !image_paste(whole, &part, 0, band.y))) {
        ok = refuse_region(path, "does not fit the others", error);
    }
    image_free(&part);
    return ok;
}

static bool add_region(JoinedPicture *canvas, const char *path, int region, int region_count, tw_error *error)
{
    Bytes file;
    Stamp stamp = {0};
    tw_file_state state;
    bool ok = stamp_read(path, &file, &stamp, &state, error);
    if (region == 1) {
        canvas->stamp = stamp;
    }
    const Stamp wanted = {canvas->stamp.fingerprint, region, region_count, canvas->stamp.height};
    if (ok && state != TW_FILE_CURRENT) {
        ok = refuse_region(path, state == TW_FILE_MISSING ? "is missing" : "is damaged", error);
    } else if (ok && !stamp_equal(&stamp, &wanted)) {
        ok = refuse_region(path, "is not of the same frame, scene and settings as the first", error);
    }
    ok = ok && paste_region(canvas, path, file, &stamp, error);
    free(file.data);
    return ok;
}

static bool write_canvas(const JoinedPicture *canvas, const char *path, tw_error *error)
{
    char text[STAMP_TEXT_SIZE];
    const Note note = stamp_note(&(Stamp){.fingerprint = canvas->stamp.fingerprint}, text);
    Bytes file = {0};
    bool ok = picture_encode(&canvas->image, canvas->encoding, (Notes){&note, 1}, NULL, &file, error) &&
              file_write(path, file.data, file.size, error);
    free(file.data);
    return ok;
}

static bool join_split(const Split *split, const tw_join_options *options, tw_error *error)
{
    Arena arena = {0};
    JoinedPicture canvas = {0};
    const char **paths = ARENA_NEW(&arena, const char *, (size_t)split->region_count);
    bool ok = paths || fail_memory(error);
    for (int i = 0; ok && i < split->region_count; i++) {
        paths[i] = output_name_of_region(&arena, split->path, i + 1, split->region_count);
        ok = paths[i] ? add_region(&canvas, paths[i], i + 1, split->region_count, error) : fail_memory(error);
    }
    ok = ok && write_canvas(&canvas, split->path, error);
    if (ok && options->on_saved) {
        options->on_saved(options->user, split->path);
    }
    for (int i = 0; ok && options->remove_regions && i < split->region_count; i++) {
        ok = unlink(paths[i]) == 0 || fail_errno(error, TW_SYSTEM, paths[i], "remove it");
    }
    image_free(&canvas.image);
    arena_free(&canvas.arena);
    arena_free(&arena);
    return ok;
}

static bool join_all(Split *splits, size_t count, const tw_join_options *options, tw_error *error)
{
    qsort(splits, count, sizeof *splits, compare_splits);
    for (size_t i = 1; i < count; i++) {
        if (strcmp(splits[i - 1].path, splits[i].path) == 0 &&
            splits[i - 1].region_count != splits[i].region_count) {
            return fail_in(error, splits[i].path,
                           "it was split both in %d and in %d; name one region of the set to join",
                           splits[i - 1].region_count, splits[i].region_count);
        }
    }
    bool ok = true;
    for (size_t i = 0; i < count; i++) {
        if (i == 0 || compare_splits(&splits[i - 1], &splits[i]) != 0) {
            ok = join_split(&splits[i], options, ok ? error : NULL) && ok;
        }
    }
    return ok;
}

bool tw_join_regions(const char *const *paths, size_t count, const tw_join_options *options, tw_error *error)
{
    tw_join_options chosen;
    SplitSearch search = {0};
    bool ok = options_copy(&chosen, sizeof chosen, options, error);
    for (size_t i = 0; ok && i < count; i++) {
        ok = search_path(&search, paths[i], error);
    }
    FloatMode mode = float_mode_enter();
    ok = ok && (!search.splits.items || join_all(search.splits.items, search.splits.count, &chosen, error));
    float_mode_leave(mode);
    free(search.splits.items);
    arena_free(&search.arena);
    return ok;
}
