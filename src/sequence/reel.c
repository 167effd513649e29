/* Gathers a run's frames into the video and the contact sheet. */
#include "sequence/reel.h"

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

bool reel_begin(Reel *reel, const SequencePlan *plan, tw_error *error)
{
    const tw_sequence_options *options = &plan->options;
    const RenderSettings *settings = &plan->scene->parts.settings.render;
    if (options->dry_run) {
        return true;
    }
    if (options->contact_sheet) {
        reel->has_sheet = contact_sheet_create(&reel->sheet, options->frames.count, settings->width,
                                               settings->height, error);
        if (!reel->has_sheet) {
            return false;
        }
    }
    if (options->video) {
        const VideoOptions video = {
            .width = settings->width,
            .height = settings->height,
            .fps = frames_per_second(plan),
            .quality = settings->output.video_quality,
            .has_alpha = settings->transparent,
        };
        reel->video = video_begin(options->video, video, error);
        return reel->video != NULL;
    }
    return true;
}

bool reel_wants(const Reel *reel, size_t index)
{
    return reel->video || (reel->has_sheet && contact_sheet_shows(&reel->sheet, index));
}

bool reel_add(Reel *reel, size_t index, int frame, const Image *image, tw_error *error)
{
    return (!reel->video || video_add(reel->video, image, error)) &&
           (!reel->has_sheet || contact_sheet_add(&reel->sheet, index, frame, image, error));
}

bool reel_finish(Reel *reel, const SequencePlan *plan, Herald *herald, tw_error *error)
{
    if (reel->has_sheet) {
        if (!contact_sheet_write(&reel->sheet, plan->options.contact_sheet, error)) {
            return false;
        }
        herald_tell(herald, (tw_event){.kind = TW_EVENT_GATHERED, .path = plan->options.contact_sheet});
    }
    if (reel->video) {
        if (!video_finish(reel->video, error)) {
            return false;
        }
        herald_tell(herald, (tw_event){.kind = TW_EVENT_GATHERED, .path = plan->options.video});
    }
    return true;
}

void reel_free(Reel *reel)
{
    video_destroy(reel->video);
    if (reel->has_sheet) {
        contact_sheet_free(&reel->sheet);
    }
}
