/* Gathers a scene's files into one folder. Each is copied unchanged to files/ITS/ABSOLUTE/PATH, and a small
 * scene at the top tells the loader to look for every path there. So paths inside assets, in whatever format,
 * need no rewriting. */
#include <string.h>

#include <tweenray/farm.h>

#include "base/file.h"
#include "base/folder.h"
#include "base/options.h"
#include "base/path.h"
#include "base/word.h"
#include "blender/blend_scene.h"
#include "farm/json_file.h"
#include "scene/scene.h"

typedef struct {
    const Scene *scene;
    tw_load_options load;
    const char *folder;
    Arena arena;
    const char *old_pack; /* the absolute folder of the pack that the scene itself came from, or NULL */
} PackWriter;

static const char *normal_absolute(Arena *arena, const char *path, tw_error *error)
{
    const char *absolute = folder_absolute(arena, path, error);
    const char *normal = absolute ? path_normalize(arena, absolute) : NULL;
    if (absolute && !normal) {
        (void)fail_memory(error);
    }
    return normal;
}

/* Where a file goes, from the pack's top; NULL on failure. */
static const char *place_of(PackWriter *packing, const char *path, tw_error *error)
{
    const char *absolute = normal_absolute(&packing->arena, path, error);
    if (absolute && packing->old_pack) {
        size_t length = strlen(packing->old_pack);
        if (strncmp(absolute, packing->old_pack, length) == 0 && absolute[length] == '/') {
            return absolute + length + 1;
        }
        (void)fail_in(error, path, "a pack names this file, which is outside it");
        return NULL;
    }
    const char *place = absolute ? arena_format(&packing->arena, "files%s", absolute) : NULL;
    if (absolute && !place) {
        (void)fail_memory(error);
    }
    return place;
}

/* An export lies as if it were beside its .blend file, and not in a cache, and its scene is named after that.
 */
static const char *place_of_source(PackWriter *packing, const char *path, tw_error *error)
{
    const Scene *scene = packing->scene;
    const char *inside = scene->blend.file ? word_after(word_after(path, scene->blend.folder), "/") : NULL;
    if (!inside) {
        return place_of(packing, path, error);
    }
    const char *folder = path_folder(&packing->arena, scene->path);
    const char *beside = strcmp(inside, scene->blend.names[0]) == 0
                             ? arena_format(&packing->arena, "%s.json", scene->path)
                         : folder ? path_join(&packing->arena, folder, inside)
                                  : NULL;
    return beside || fail_memory(error) ? place_of(packing, beside, error) : NULL;
}

static bool copy_file(PackWriter *packing, const SourceFile *source, tw_error *error)
{
    const char *place = place_of_source(packing, source->path, error);
    Bytes bytes;
    if (!place || !file_read(source->path, &bytes, error)) {
        return false;
    }
    const char *copy = path_join(&packing->arena, packing->folder, place);
    bool ok = (copy || fail_memory(error)) &&
              (source->deferred_path || hash_equal(hash_bytes(bytes.data, bytes.size), source->hash) ||
               fail_in(error, source->path, "it has changed since the scene was loaded")) &&
              file_write(copy, bytes.data, bytes.size, error);
    free(bytes.data);
    return ok;
}

/* The top file of a new pack, without its overrides; NULL on failure. */
static cJSON *make_top(PackWriter *packing, tw_error *error)
{
    const char *scene = place_of_source(packing, packing->scene->files.items[0].path, error);
    const char *working = scene ? place_of(packing, ".", error) : NULL;
    if (!working) {
        return NULL;
    }
    cJSON *top = json_file_create();
    if (!json_file_add_text(top, "packed", scene) ||
        (packing->load.override_count > 0 && !json_file_add_text(top, "working_folder", working))) {
        cJSON_Delete(top);
        (void)fail_memory(error);
        return NULL;
    }
    return top;
}

/* A pack of a pack keeps its layout and its top file. */
static cJSON *find_top(PackWriter *packing, tw_error *error)
{
    const char *path = packing->scene->path;
    cJSON *top = strcmp(path_extension(path), "json") == 0 ? json_file_read(path, NULL) : NULL;
    if (!json_file_text(top, "packed")) {
        cJSON_Delete(top);
        return make_top(packing, error);
    }
    const char *folder = path_folder(&packing->arena, path);
    packing->old_pack = folder || fail_memory(error) ? normal_absolute(&packing->arena, folder, error) : NULL;
    if (!packing->old_pack) {
        cJSON_Delete(top);
        return NULL;
    }
    return top;
}

static bool write_top(PackWriter *packing, const char *path, tw_error *error)
{
    cJSON *top = find_top(packing, error);
    if (!top) {
        return false;
    }
    cJSON *set = cJSON_GetObjectItemCaseSensitive(top, "set");
    set = set ? set : cJSON_AddArrayToObject(top, "set");
    bool is_whole = set != NULL;
    for (size_t i = 0; is_whole && i < packing->load.override_count; i++) {
        is_whole = cJSON_AddItemToArray(set, cJSON_CreateString(packing->load.overrides[i]));
    }
    return json_file_write(path, top, is_whole, error);
}

/* Loads the pack with no way out of its folder, and sees that it reads what the scene did. */
static bool check_pack(const PackWriter *packing, const char *path, tw_error *error)
{
    const tw_load_options options = {
        .size = sizeof options,
        .root = packing->folder,
        .allow_missing_textures = packing->load.allow_missing_textures,
    };
    Scene *packed = tw_scene_load(path, &options, error);
    if (!packed) {
        return false;
    }
    const Scene *scene = packing->scene;
    bool is_same = packed->images.count == scene->images.count;
    for (size_t i = 0; is_same && i < scene->images.count; i++) {
        is_same = hash_equal(packed->images.items[i].hash, scene->images.items[i].hash);
    }
    tw_scene_free(packed);
    return is_same || fail_in(error, scene->path, "cannot pack it: its copy does not find the same images");
}

static bool fill_pack(PackWriter *packing, const char *path, tw_error *error)
{
    if (!write_top(packing, path, error)) {
        return false;
    }
    for (size_t i = packing->old_pack ? 1 : 0; i < packing->scene->files.count; i++) {
        if (!copy_file(packing, &packing->scene->files.items[i], error)) {
            return false;
        }
    }
    return check_pack(packing, path, error);
}

static char *make_pack(const Scene *scene, const tw_load_options *load, const char *folder, tw_error *error)
{
    PackWriter packing = {.scene = scene, .folder = folder};
    if (!options_copy(&packing.load, sizeof packing.load, load, error) || !folder_claim(folder, error)) {
        return NULL;
    }
    if (scene->blend.file) {
        packing.load.overrides = scene->blend.overrides;
        packing.load.override_count = scene->blend.override_count;
    }
    const char *stem = path_stem(&packing.arena, scene->path);
    const char *name = stem ? arena_format(&packing.arena, "%s.json", stem) : NULL;
    const char *path = name ? path_join(&packing.arena, folder, name) : NULL;
    char *result = path ? strdup(path) : NULL;
    if (!(result || fail_memory(error)) || !fill_pack(&packing, path, error)) {
        folder_discard(folder);
        free(result);
        result = NULL;
    }
    arena_free(&packing.arena);
    return result;
}

char *tw_pack(const tw_scene *scene, const tw_load_options *load, const char *folder, tw_error *error)
{
    if (!scene->blend.is_on_demand) {
        return make_pack(scene, load, folder, error);
    }
    Scene *whole = blend_scene_load_exactly(scene, (tw_frames){0}, error);
    char *path = whole ? make_pack(whole, load, folder, error) : NULL;
    tw_scene_free(whole);
    return path;
}
