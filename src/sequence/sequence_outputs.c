/* Gathers a run's frames into the video and the contact sheet. */
#include "sequence/sequence_outputs.h"

#include "base/options.h"
#include "develop/burn_in.h"

/* Frames that are taken at even steps still play in real time. */
static double frames_per_second(const SequencePlan *plan)
{
    tw_frames frames = plan->options.frames;
    double fps = plan->scene->parts.settings.frames.fps;
    double step = frames.count > 1 ? frames.numbers[1] - frames.numbers[0] : 1;
    for (size_t i = 2; i < frames.count; i++) {
        if (frames.numbers[i] - frames.numbers[i - 1] != step) {
            return fps;
        }
    }
    return step == 0 ? fps : fps / fabs(step);
}

static void warn_of_silence(const tw_sequence_options *options)
{
    tw_engine_options engine;
    if (options_copy(&engine, sizeof engine, options->engine, NULL) && engine.on_warning) {
        tw_error warning;
        error_set(&warning, TW_OK, (Location){.file = options->video}, "a GIF cannot hold the scene's sound");
        engine.on_warning(engine.user, &warning);
    }
}

static bool begin_video(SequenceOutputs *outputs, const SequencePlan *plan, tw_error *error)
{
    const tw_sequence_options *options = &plan->options;
    const FrameRange *range = &plan->scene->parts.settings.frames;
    const RenderSettings *settings = outputs->settings;
    const SoundSettings *sound = &settings->output.sound;
    VideoOptions video = {
        .width = settings->width,
        .height = settings->height,
        .fps = frames_per_second(plan),
        .quality = settings->output.video_quality,
        .has_alpha = settings->transparent,
    };
    if (sound->file && !video_holds_sound(options->video)) {
        warn_of_silence(options);
    } else if (sound->file) {
        video.sound = (SoundPlacement){sound->file->contents,
                                       isfinite(sound->start) ? sound->start : ceil(range->start), range->fps,
                                       options->frames};
    }
    outputs->format = video_frame_format(options->video);
    outputs->video = video_begin(options->video, video, error);
    return outputs->video != NULL;
}

bool sequence_outputs_begin(SequenceOutputs *outputs, const SequencePlan *plan, tw_error *error)
{
    const tw_sequence_options *options = &plan->options;
    const RenderSettings *settings = &plan->scene->parts.settings.render;
    outputs->settings = settings;
    outputs->format = FORMAT_JPEG;
    if (options->dry_run) {
        return true;
    }
    if (options->contact_sheet) {
        outputs->has_sheet = contact_sheet_create(&outputs->sheet, options->frames.count, settings->width,
                                                  settings->height, error);
        if (!outputs->has_sheet) {
            return false;
        }
    }
    return !options->video || begin_video(outputs, plan, error);
}

bool sequence_outputs_wants(const SequenceOutputs *outputs, size_t index)
{
    return outputs->video || (outputs->has_sheet && contact_sheet_shows(&outputs->sheet, index));
}

static bool add_to_video(const SequenceOutputs *outputs, int frame, const Image *image, tw_error *error)
{
    const RenderSettings *settings = outputs->settings;
    if (!burn_in_is_on(&settings->output.burn_in) || !settings->output.burn_in.video_only) {
        return video_add(outputs->video, image, error);
    }
    Image copy;
    bool ok = image_create(&copy, image->width, image->height, image->channels, image->type, error) &&
              image_paste(&copy, image, 0, 0) &&
              burn_in_draw(settings, frame, (Region){0, 0, image->width, image->height}, &copy, error) &&
              video_add(outputs->video, &copy, error);
    image_free(&copy);
    return ok;
}

bool sequence_outputs_add(SequenceOutputs *outputs, size_t index, int frame, const Image *image,
                          tw_error *error)
{
    return (!outputs->video || add_to_video(outputs, frame, image, error)) &&
           (!outputs->has_sheet || contact_sheet_add(&outputs->sheet, index, frame, image, error));
}

bool sequence_outputs_finish(SequenceOutputs *outputs, const SequencePlan *plan, ProgressReporter *reporter,
                             tw_error *error)
{
    if (outputs->has_sheet) {
        if (!contact_sheet_write(&outputs->sheet, plan->options.contact_sheet, error)) {
            return false;
        }
        progress_reporter_send(reporter,
                               (tw_event){.kind = TW_EVENT_GATHERED, .path = plan->options.contact_sheet});
    }
    if (outputs->video) {
        if (!video_finish(outputs->video, error)) {
            return false;
        }
        progress_reporter_send(reporter, (tw_event){.kind = TW_EVENT_GATHERED, .path = plan->options.video});
    }
    return true;
}

void sequence_outputs_free(SequenceOutputs *outputs)
{
    video_destroy(outputs->video);
    if (outputs->has_sheet) {
        contact_sheet_free(&outputs->sheet);
    }
}
