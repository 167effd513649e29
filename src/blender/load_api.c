/* The public functions that load a scene, free it and tell its size. They are here, since it may be
 * Blender's. */
#include "base/options.h"
#include "base/path.h"
#include "base/word.h"
#include "blender/blend_file.h"
#include "blender/blend_scene.h"
#include "defaults/defaults.h"
#include "defaults/load_with_defaults.h"

bool tw_is_blend_file(const char *path)
{
    const char *extension = path ? path_extension(path) : "";
    size_t length = strlen("blend");
    return word_is(extension, length, "blend") &&
           !extension[length + strspn(extension + length, "0123456789")];
}

tw_scene *tw_scene_load(const char *path, const tw_load_options *options, tw_error *error)
{
    tw_load_options load;
    if (!options_copy(&load, sizeof load, options, error)) {
        return NULL;
    }
    if (!tw_is_blend_file(path)) {
        return load_with_defaults(&(LoadRequest){.path = path, .surroundings = default_surroundings()}, &load,
                                  error);
    }
    Scene *settings = blend_scene_load_on_demand(path, &load, error);
    if (!settings || settings->blend.file->options.on_demand) {
        return settings;
    }
    Scene *scene = blend_scene_load_exactly(settings, (tw_frames){0}, error);
    tw_scene_free(settings);
    return scene;
}

tw_scene *tw_scene_load_memory(const void *data, size_t size, const char *path,
                               const tw_load_options *options, tw_error *error)
{
    tw_load_options load;
    if (!options_copy(&load, sizeof load, options, error)) {
        return NULL;
    }
    const LoadRequest request = {.path = path ? path : "scene.json",
                                 .data = data ? data : "",
                                 .size = data ? size : 0,
                                 .surroundings = default_surroundings()};
    return load_with_defaults(&request, &load, error);
}

void tw_scene_free(tw_scene *scene)
{
    BlendFile *file = scene ? scene->blend.file : NULL;
    size_t record = scene ? scene->blend.record : 0;
    scene_destroy(scene);
    if (file) {
        pthread_mutex_lock(&file->mutex);
        file->records.items[record].users--;
        pthread_mutex_unlock(&file->mutex);
        blend_file_release(file);
    }
}

tw_scene *tw_scene_for_frames(const tw_scene *scene, tw_frames frames, tw_error *error)
{
    if (!scene->blend.is_on_demand) {
        (void)fail_in(error, scene->path, "it is not a .blend file that was loaded on demand");
        return NULL;
    }
    return blend_scene_load_exactly(scene, frames, error);
}

const tw_blender_output *tw_scene_blender_output(const tw_scene *scene)
{
    return scene->blend.file ? &scene->blend.file->output : NULL;
}

tw_frame_range tw_scene_frames(const tw_scene *scene)
{
    FrameRange frames = scene->parts.settings.frames;
    return (tw_frame_range){frames.start, frames.end, frames.fps};
}

int tw_scene_width(const tw_scene *scene)
{
    return scene->parts.settings.render.width;
}

int tw_scene_height(const tw_scene *scene)
{
    return scene->parts.settings.render.height;
}
