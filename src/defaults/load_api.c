/* The public functions that load a scene. */
#include <tweenray/scene.h>

#include "base/options.h"
#include "base/processor.h"
#include "defaults/defaults.h"
#include "load/load.h"

static Scene *load_with_defaults(const LoadRequest *request, const tw_load_options *given, tw_error *error)
{
    tw_load_options options;
    if (!options_copy(&options, sizeof options, given, error)) {
        return NULL;
    }
    SceneReader reader = {.options = &options};
    reader.scene = scene_create(error);
    if (!reader.scene) {
        return NULL;
    }
    FloatMode mode = float_mode_enter();
    if (!request->path) {
        reader_add_error(&reader, NULL, "no scene is named");
    } else if (load_scene(&reader, request)) {
        defaults_apply(&reader);
    }
    float_mode_leave(mode);
    reader_free(&reader);
    if (reader.error_count == 0) {
        return reader.scene;
    }
    if (error) {
        *error = reader.first_error;
    }
    scene_destroy(reader.scene);
    return NULL;
}

tw_scene *tw_scene_load(const char *path, const tw_load_options *options, tw_error *error)
{
    return load_with_defaults(&(LoadRequest){.path = path, .surroundings = default_surroundings()}, options,
                              error);
}

tw_scene *tw_scene_load_memory(const void *data, size_t size, const char *path,
                               const tw_load_options *options, tw_error *error)
{
    LoadRequest request = {path ? path : "scene.json", data ? data : "", data ? size : 0,
                           default_surroundings()};
    return load_with_defaults(&request, options, error);
}

void tw_scene_free(tw_scene *scene)
{
    scene_destroy(scene);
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
