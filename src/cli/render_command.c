/* Loads a scene, runs its frames and shows it. */
#include "cli/render_command.h"

#include <limits.h>
#include <stdio.h>

#include "cli/clock.h"
#include "cli/options/frame_options.h"
#include "cli/options/shared_options.h"
#include "cli/output/report.h"
#include "cli/signals.h"

const Option gathering_options[] = {
    {.name = "--video",
     .value = "FILE",
     .help = "encode the frames as .mp4, .mov, .webm or .gif, through ffmpeg"},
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
    {.name = "--memory-budget",
     .value = "MB",
     .help = "draw several frames at once only within this much memory"},
    {0},
};

static tw_status load_scene(RenderCommand *command, const Arguments *arguments, LoadListener listener)
{
    tw_load_options options;
    tw_status status = load_options_read(arguments, &options);
    if (status != TW_OK) {
        return status;
    }
    options.on_file = listener.on_file;
    options.user = listener.user;
    command->has_tried_loading = true;
    tw_error error;
    double start = seconds_now();
    command->scene = tw_scene_load(arguments->operands[0], &options, &error);
    command->progress.load_seconds = seconds_now() - start;
    load_options_free(&options);
    if (!command->scene) {
        progress_show_failure(&command->progress, &error);
        return error.status;
    }
    return TW_OK;
}

tw_status render_command_load(RenderCommand *command, const Arguments *arguments, ProgressStyle style)
{
    return render_command_load_for(command, arguments, style, (LoadListener){0});
}

tw_status render_command_load_for(RenderCommand *command, const Arguments *arguments, ProgressStyle style,
                                  LoadListener listener)
{
    *command = (RenderCommand){.progress.style = style};
    tw_sequence_options *options = &command->options;
    *options = (tw_sequence_options){
        .size = sizeof *options,
        .mode = argument_given(arguments, "--resume") ? TW_SEQUENCE_RESUME : TW_SEQUENCE_RENDER,
        .dry_run = argument_given(arguments, "--dry-run"),
        .video = argument_text(arguments, "--video"),
        .contact_sheet = argument_text(arguments, "--contact-sheet"),
        .engine = &command->engine,
        .on_event = progress_show,
        .user = &command->progress,
    };
    int megabytes = 0;
    bool ok = engine_options_read(arguments, &command->engine) &&
              progress_options_read(arguments, &command->progress) &&
              argument_fraction(arguments, "--shard", &options->shard, &options->shard_count) &&
              argument_fraction(arguments, "--region", &options->region, &options->region_count) &&
              argument_integer(arguments, "--memory-budget", 1, INT_MAX, &megabytes);
    options->memory_budget = (size_t)megabytes << 20;
    return ok ? load_scene(command, arguments, listener) : TW_BAD_INPUT;
}

tw_status render_command_run(RenderCommand *command)
{
    command->progress.only_checks = command->options.dry_run || command->options.mode == TW_SEQUENCE_VERIFY;
    signals_catch();
    tw_error error;
    if (tw_render_sequence(command->scene, &command->options, &error)) {
        return TW_OK;
    }
    progress_show_failure(&command->progress, &error);
    return report_new_error(&error);
}

void render_command_free(RenderCommand *command)
{
    tw_frames_free(&command->options.frames);
    tw_scene_free(command->scene);
}

tw_status render_command_from_arguments(const Arguments *arguments, tw_sequence_mode mode)
{
    RenderCommand command;
    tw_status status = render_command_load(&command, arguments, progress_usual_style());
    command.options.mode = mode;
    command.options.output = argument_text(arguments, "--output");
    if (status == TW_OK) {
        status = frames_from_arguments(arguments, command.scene, &command.options.frames);
    }
    if (status == TW_OK) {
        status = render_command_run(&command);
    }
    render_command_free(&command);
    return status;
}
