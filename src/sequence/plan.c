/* Checks and completes the options of a run. */
#include "sequence/plan.h"

#include <sys/stat.h>

#include "base/options.h"
#include "blender/exported_frames.h"
#include "sequence/contact_sheet.h"
#include "sequence/evaluation.h"
#include "sequence/output_name.h"
#include "sequence/video/ffmpeg.h"
#include "sequence/video/video.h"
#include "sequence/writable.h"

static bool choose_frames(SequencePlan *plan, tw_error *error)
{
    tw_frames *frames = &plan->options.frames;
    if (frames->count == 0) {
        const FrameRange *range = &plan->scene->parts.settings.frames;
        double start = ceil(range->start);
        if (!tw_frames_range(start, fmax(start, range->end), 1, &plan->own_frames, error)) {
            return false;
        }
        *frames = plan->own_frames;
    }
    for (size_t i = 0; i < frames->count; i++) {
        double frame = frames->numbers[i];
        if (!evaluation_check_frame(frame, error)) {
            return false;
        }
        if (frame != floor(frame)) {
            return fail_with(error, TW_BAD_INPUT,
                             "frame %.10g is not whole, and only whole frames become files", frame);
        }
    }
    return plan->scene->blend.is_on_demand || exported_frames_check(plan->scene, *frames, error);
}

static bool choose_output(SequencePlan *plan, tw_error *error)
{
    tw_sequence_options *options = &plan->options;
    if (options->output && options->format != TW_FILE_BY_NAME) {
        static const ImageFormat FORMATS[] = {[TW_FILE_PNG] = FORMAT_PNG,
                                              [TW_FILE_JPEG] = FORMAT_JPEG,
                                              [TW_FILE_EXR] = FORMAT_EXR,
                                              [TW_FILE_TIFF] = FORMAT_TIFF};
        plan->format = FORMATS[options->format];
        return true;
    }
    if (options->output && video_is_named(options->output)) {
        if (options->video) {
            return fail_in(error, options->output, "one video can be made, and \"%s\" is asked for too",
                           options->video);
        }
        options->video = options->output;
        options->output = NULL;
        return options->mode == TW_SEQUENCE_RENDER ||
               fail_in(error, options->video,
                       "a video cannot be resumed or verified; write frames, and name the video beside them");
    }
    if (!options->output && options->mode == TW_SEQUENCE_RENDER &&
        (options->video || options->contact_sheet)) {
        return true;
    }
    options->output =
        output_name_complete(&plan->arena, options->output, plan->scene->path, &plan->format, error);
    return options->output != NULL;
}

static bool check_gathering(const tw_sequence_options *options, tw_error *error)
{
    if (options->video && !video_is_named(options->video)) {
        return fail_in(error, options->video, "a video's name must end in " VIDEO_EXTENSIONS);
    }
    if (options->contact_sheet && !contact_sheet_check_name(options->contact_sheet, error)) {
        return false;
    }
    if ((options->video || options->contact_sheet) &&
        (options->shard_count > 1 || options->region_count > 0)) {
        return fail_with(error, TW_BAD_INPUT,
                         "a video or a contact sheet needs the whole shot, not a shard or a region");
    }
    return true;
}

static bool check_part(const char *kind, int number, int count, tw_error *error)
{
    return (number == 0 && count == 0) || (number >= 1 && number <= count) ||
           fail_with(error, TW_BAD_INPUT, "there is no %s %d of %d; they count from 1", kind, number, count);
}

static bool check_choices(const SequencePlan *plan, tw_error *error)
{
    const tw_sequence_options *options = &plan->options;
    int height = plan->scene->parts.settings.render.height;
    if ((unsigned)options->mode > TW_SEQUENCE_VERIFY || (unsigned)options->format > TW_FILE_TIFF) {
        return fail_with(error, TW_BAD_INPUT, "the mode or the file format is not one that version %s knows",
                         TWEENRAY_VERSION);
    }
    if (options->region_count > height) {
        return fail_with(error, TW_BAD_INPUT, "a picture of %d rows cannot be split into %d regions", height,
                         options->region_count);
    }
    return check_part("shard", options->shard, options->shard_count, error) &&
           check_part("region", options->region, options->region_count, error);
}

/* Neighbours stay together, since particles then only move forward. */
static void take_shard(tw_frames *frames, size_t number, size_t count)
{
    size_t first = frames->count * (number - 1) / count;
    *frames = (tw_frames){frames->numbers + first, frames->count * number / count - first};
}

bool plan_make(SequencePlan *plan, const Scene *scene, const tw_sequence_options *options, tw_error *error)
{
    *plan = (SequencePlan){.scene = scene};
    tw_sequence_options *chosen = &plan->options;
    if (!options_copy(chosen, sizeof *chosen, options, error) || !check_choices(plan, error) ||
        !choose_frames(plan, error) || !choose_output(plan, error) || !check_gathering(chosen, error)) {
        return false;
    }
    if (chosen->output && !output_name_check(chosen->output, chosen->frames.count, error)) {
        return false;
    }
    if (chosen->shard_count > 0) {
        take_shard(&chosen->frames, (size_t)chosen->shard, (size_t)chosen->shard_count);
    }
    return true;
}

void plan_free(SequencePlan *plan)
{
    tw_frames_free(&plan->own_frames);
    arena_free(&plan->arena);
}

bool plan_renders(const SequencePlan *plan)
{
    return !plan->options.dry_run && plan->options.mode != TW_SEQUENCE_VERIFY;
}

static bool check_output(const Scene *scene, const char *path, tw_error *error)
{
    struct stat output;
    size_t count = stat(path, &output) == 0 ? scene->files.count : 0;
    for (size_t i = 0; i < count; i++) {
        struct stat source;
        if (stat(scene->files.items[i].path, &source) == 0 && source.st_dev == output.st_dev &&
            source.st_ino == output.st_ino) {
            return fail_in(error, path, "the scene reads this file, so it will not be replaced");
        }
    }
    return writable_check(path, error);
}

bool plan_check_outputs(SequencePlan *plan, tw_error *error)
{
    const tw_sequence_options *options = &plan->options;
    if (options->dry_run) {
        return true;
    }
    if (options->video && !(ffmpeg_find(error) && check_output(plan->scene, options->video, error))) {
        return false;
    }
    if (options->contact_sheet && !check_output(plan->scene, options->contact_sheet, error)) {
        return false;
    }
    if (!options->output || !plan_renders(plan) || options->frames.count == 0) {
        return true;
    }
    const char *first = output_name_of_frame(&plan->arena, options->output, (int)options->frames.numbers[0]);
    return first ? check_output(plan->scene, first, error) : fail_memory(error);
}
