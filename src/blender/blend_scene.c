/* Scenes from a .blend file: one of its settings, and others of the frames that are wanted. */
#include "blender/blend_scene.h"

#include <math.h>

#include "blender/export_load.h"
#include "blender/frame_set.h"

/* What to load, and how. */
typedef struct {
    tw_frames set;
    bool is_exact;
    const FrameRange *range;
    CancelCheck cancel;
} ExportChoice;

static void report_failure(const tw_load_options *options, const tw_error *cause, tw_error *error)
{
    if (options->on_problem) {
        options->on_problem(options->user, cause);
    }
    if (error) {
        *error = *cause;
    }
}

static Scene *load_choice(BlendFile *file, const ExportChoice *choice, tw_error *error)
{
    tw_error cause;
    ExportRecord *record = blend_file_await(file, choice->set, choice->is_exact, choice->cancel, &cause);
    if (!record) {
        report_failure(&file->load, &cause, error);
        return NULL;
    }
    if (choice->set.count == 0) {
        const Text *fields = &record->fields;
        file->output = (tw_blender_output){.path = fields_get(fields, "output"),
                                           .format = fields_get(fields, "format"),
                                           .container = fields_get(fields, "container"),
                                           .adds_extension = fields_get(fields, "extension")[0] == '1',
                                           .overwrites = fields_get(fields, "overwrite")[0] == '1',
                                           .frame_step = (int)strtol(fields_get(fields, "step"), NULL, 10)};
    }
    Scene *scene = export_load(file, record, choice->range, error);
    if (scene) {
        scene->blend.record = (size_t)(record - file->records.items);
        record->users++;
    }
    return scene;
}

Scene *blend_scene_load_on_demand(const char *path, const tw_load_options *options, tw_error *error)
{
    tw_error cause;
    BlendFile *file = blend_file_open(path, options, &cause);
    if (!file) {
        report_failure(options, &cause, error);
        return NULL;
    }
    Scene *scene = load_choice(file, &(ExportChoice){.is_exact = true}, error);
    blend_file_release(file);
    return scene;
}

static bool make_set(const Scene *scene, tw_frames frames, tw_frames *set, tw_error *error)
{
    return frame_set_make(frames, &scene->parts.settings.render, scene->path, set, error);
}

static size_t choose_run(BlendFile *file, tw_frames frames, size_t most)
{
    const ExportRecord *cached = blend_file_find_frame(file, frames.numbers[0]);
    size_t count = 1;
    while (count < frames.count &&
           (cached ? export_record_has_frame(cached, frames.numbers[count])
                   : count < most && !blend_file_find_frame(file, frames.numbers[count]))) {
        count++;
    }
    return count;
}

size_t blend_scene_request_run(const Scene *scene, tw_frames frames, size_t most, CancelCheck cancel,
                               tw_error *error)
{
    BlendFile *file = scene->blend.file;
    pthread_mutex_lock(&file->mutex);
    tw_frames set = {0};
    tw_error cause;
    bool ok = blend_file_keep_in_bounds(file, cancel, &cause);
    frames.count = choose_run(file, frames, most);
    ok = ok && make_set(scene, frames, &set, &cause) && blend_file_request(file, set, false, &cause);
    if (!ok) {
        report_failure(&file->load, &cause, error);
    }
    pthread_mutex_unlock(&file->mutex);
    tw_frames_free(&set);
    return ok ? frames.count : 0;
}

static Scene *load_frames_of(const Scene *scene, tw_frames frames, ExportChoice choice, tw_error *error)
{
    BlendFile *file = scene->blend.file;
    pthread_mutex_lock(&file->mutex);
    tw_error cause;
    Scene *loaded = NULL;
    if (make_set(scene, frames, &choice.set, &cause)) {
        loaded = load_choice(file, &choice, error);
    } else {
        report_failure(&file->load, &cause, error);
    }
    pthread_mutex_unlock(&file->mutex);
    tw_frames_free(&choice.set);
    return loaded;
}

Scene *blend_scene_load_run(const Scene *scene, tw_frames run, CancelCheck cancel, tw_error *error)
{
    const ExportChoice choice = {.range = &scene->parts.settings.frames, .cancel = cancel};
    return load_frames_of(scene, run, choice, error);
}

Scene *blend_scene_load_exactly(const Scene *scene, tw_frames frames, tw_error *error)
{
    const FrameRange *range = &scene->parts.settings.frames;
    double start = ceil(range->start);
    tw_frames whole = {0};
    tw_error cause;
    if (frames.count == 0 && !tw_frames_range(start, fmax(start, range->end), 1, &whole, &cause)) {
        report_failure(&scene->blend.file->load, &cause, error);
        return NULL;
    }
    Scene *loaded = load_frames_of(scene, frames.count > 0 ? frames : whole,
                                   (ExportChoice){.is_exact = true, .range = range}, error);
    tw_frames_free(&whole);
    blend_scene_stop_blender(scene);
    return loaded;
}

void blend_scene_stop_blender(const Scene *scene)
{
    BlendFile *file = scene->blend.file;
    pthread_mutex_lock(&file->mutex);
    if (file->pending.count == 0) {
        blend_file_stop_blender(file);
    }
    pthread_mutex_unlock(&file->mutex);
}
