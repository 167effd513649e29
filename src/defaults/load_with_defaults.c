/* A whole load, from a request to a scene or its first error. */
#include "defaults/load_with_defaults.h"

#include "base/processor.h"
#include "defaults/defaults.h"

Scene *load_with_defaults(const LoadRequest *request, const tw_load_options *options, tw_error *error)
{
    SceneReader reader = {.options = options};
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
