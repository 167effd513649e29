/* Loads a scene, runs its frames and shows it. */
#include "cli/shot.h"

#include <stdio.h>
#include <time.h>

#include "cli/frame_options.h"
#include "cli/report.h"
#include "cli/shared_options.h"
#include "cli/signals.h"

const Option gathering_options[] = {
    {.name = "--video", .value = "FILE", .help = "encode the frames as .mp4, .webm or .gif, through ffmpeg"},
    {.name = "--contact-sheet", .value = "FILE", .help = "lay the frames out in one .png or .jpg"},
    {0},
};

const Option batch_options[] = {
    {.name = "--resume", .help = "keep the frames whose files are whole and current"},
    {.name = "--dry-run", .help = "list the frames that would be rendered, and write nothing"},
    {.name = "--shard", .value = "I/N", .help = "do only the Ith of N runs of the frames, counted from 1"},
    {.name = "--region",
     .value = "I/N",
     .help = "render only the Ith of N bands of each picture, for \"join\""},
    {0},
};

static double seconds_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static tw_status load_scene(Shot *shot, const Arguments *arguments)
{
    tw_load_options options;
    tw_status status = load_options_read(arguments, &options);
    if (status != TW_OK) {
        return status;
    }
    tw_error error;
    double start = seconds_now();
    shot->scene = tw_scene_load(arguments->operands[0], &options, &error);
    shot->progress.load_seconds = seconds_now() - start;
    load_options_free(&options);
    if (!shot->scene) {
        progress_show_failure(&shot->progress, &error);
        return error.status;
    }
    return TW_OK;
}

tw_status shot_load(Shot *shot, const Arguments *arguments, ProgressStyle style)
{
    *shot = (Shot){.progress.style = style};
    tw_sequence_options *options = &shot->options;
    *options = (tw_sequence_options){
        .size = sizeof *options,
        .mode = argument_given(arguments, "--resume") ? TW_SEQUENCE_RESUME : TW_SEQUENCE_RENDER,
        .dry_run = argument_given(arguments, "--dry-run"),
        .video = argument_text(arguments, "--video"),
        .contact_sheet = argument_text(arguments, "--contact-sheet"),
        .engine = &shot->engine,
        .on_event = progress_show,
        .user = &shot->progress,
    };
    bool ok = engine_options_read(arguments, &shot->engine) &&
              progress_options_read(arguments, &shot->progress) &&
              argument_fraction(arguments, "--shard", &options->shard, &options->shard_count) &&
              argument_fraction(arguments, "--region", &options->region, &options->region_count);
    return ok ? load_scene(shot, arguments) : TW_BAD_INPUT;
}

tw_status shot_run(Shot *shot)
{
    shot->progress.only_checks = shot->options.dry_run || shot->options.mode == TW_SEQUENCE_VERIFY;
    signals_catch();
    tw_error error;
    if (tw_render_sequence(shot->scene, &shot->options, &error)) {
        return TW_OK;
    }
    progress_show_failure(&shot->progress, &error);
    return report_error(&error);
}

void shot_free(Shot *shot)
{
    tw_frames_free(&shot->options.frames);
    tw_scene_free(shot->scene);
}

tw_status shot_from_arguments(const Arguments *arguments, tw_sequence_mode mode)
{
    Shot shot;
    tw_status status = shot_load(&shot, arguments, progress_usual_style());
    shot.options.mode = mode;
    shot.options.output = argument_text(arguments, "--output");
    if (status == TW_OK) {
        status = frames_from_arguments(arguments, shot.scene, &shot.options.frames);
    }
    if (status == TW_OK) {
        status = shot_run(&shot);
    }
    shot_free(&shot);
    return status;
}
