/* Checks frames against those that a scene was exported for. */
#include "blender/exported_frames.h"

#include "base/error.h"
#include "blender/frame_set.h"

bool exported_frames_check(const Scene *scene, tw_frames frames, tw_error *error)
{
    if (scene->blend.is_on_demand) {
        return fail_in(error, scene->path,
                       "it was loaded on demand, so take its frames from tw_scene_for_frames()");
    }
    const char *list = scene->parts.settings.frames.exported;
    if (!list) {
        return true;
    }
    tw_frames exported;
    tw_error cause;
    if (!tw_frames_parse(list, &exported, &cause)) {
        error_set(error, cause.status, (Location){.file = scene->path}, "frames.exported: %s", cause.message);
        return false;
    }
    qsort((double *)exported.numbers, exported.count, sizeof(double), frame_compare);
    size_t at = 0;
    while (at < frames.count &&
           bsearch(&frames.numbers[at], exported.numbers, exported.count, sizeof(double), frame_compare)) {
        at++;
    }
    tw_frames_free(&exported);
    return at == frames.count ||
           fail_in(error, scene->path,
                   "frame %.10g was not exported from Blender; frames.exported has only %.200s",
                   frames.numbers[at], list);
}
