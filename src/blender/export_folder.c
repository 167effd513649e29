/* Copies an export out of the cache, for the user to keep or edit. */
#include <string.h>

#include "base/file.h"
#include "base/folder.h"
#include "base/path.h"
#include "blender/blend_scene.h"

static bool copy_file(Arena *arena, const char *from, const char *name, const char *to, tw_error *error)
{
    const char *source = path_join(arena, from, name);
    Bytes bytes = {0};
    bool ok = ((source && to) || fail_memory(error)) && file_read(source, &bytes, error) &&
              file_write(to, bytes.data, bytes.size, error);
    free(bytes.data);
    return ok;
}

/* The JSON comes last, so that a folder that has it is whole. */
static char *copy_export(const Scene *scene, const char *folder, tw_error *error)
{
    const BlendOrigin *origin = &scene->blend;
    Arena arena = {0};
    bool ok = true;
    for (size_t i = 1; ok && i < origin->name_count; i++) {
        ok = copy_file(&arena, origin->folder, origin->names[i], path_join(&arena, folder, origin->names[i]),
                       error);
    }
    const char *stem = path_stem(&arena, scene->path);
    const char *name = stem ? arena_format(&arena, "%s.json", stem) : NULL;
    const char *path = name ? path_join(&arena, folder, name) : NULL;
    char *result = path ? strdup(path) : NULL;
    if (!ok || !copy_file(&arena, origin->folder, origin->names[0], result, error)) {
        free(result);
        result = NULL;
    }
    arena_free(&arena);
    return result;
}

char *tw_export(const tw_scene *scene, const char *folder, tw_error *error)
{
    if (!scene->blend.file) {
        (void)fail_in(error, scene->path,
                      "only a .blend file can be exported; \"pack\" gathers any other scene");
        return NULL;
    }
    if (!folder_claim(folder, error)) {
        return NULL;
    }
    Scene *whole = scene->blend.is_on_demand ? blend_scene_load_exactly(scene, (tw_frames){0}, error) : NULL;
    char *path =
        whole || !scene->blend.is_on_demand ? copy_export(whole ? whole : scene, folder, error) : NULL;
    if (!path) {
        folder_discard(folder);
    }
    tw_scene_free(whole);
    return path;
}
