/* `tweenray -b`: renders from Blender's own flags, with the log that farm managers read. */
#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli/options/frame_options.h"
#include "cli/options/shared_options.h"
#include "cli/output/report.h"
#include "cli/render_command.h"
#include "cli/verbs/blender_output.h"

static const Option blender_options[] = {
    {.name = "--render-output",
     .alias = "-o",
     .value = "PATH",
     .help = "// stands for the scene's folder, and a run of # for the frame; without one, #### is added"},
    {.name = "--render-format",
     .alias = "-F",
     .value = "FORMAT",
     .help = "PNG, JPEG, TIFF, OPEN_EXR, OPEN_EXR_MULTILAYER or FFMPEG"},
    {.name = "--use-extension",
     .alias = "-x",
     .value = "0|1",
     .help = "add the format's extension; default: 1"},
    {.name = "--render-frame",
     .alias = "-f",
     .value = "LIST",
     .repeats = true,
     .help = "render frames such as 1,3,10..20; +N counts from the start and -N from the end"},
    {.name = "--render-anim", .alias = "-a", .help = "render from the start to the end"},
    {.name = "--frame-start", .alias = "-s", .value = "N", .help = "the start; +N and -N count as for -f"},
    {.name = "--frame-end", .alias = "-e", .value = "N", .help = "the end, likewise"},
    {.name = "--frame-jump", .alias = "-j", .value = "N", .help = "the step for -a"},
    {.name = "--engine", .alias = "-E", .value = "CYCLES|TWEENRAY", .help = "both mean the same"},
    {.name = "--cycles-device", .value = "CPU", .help = "the only device"},
    {0},
};

#define IGNORED "accepted, with no effect"
static const Option ignored_options[] = {
    {.name = "-noaudio", .help = IGNORED},
    {.name = "-setaudio", .value = "DEVICE", .help = IGNORED},
    {.name = "--factory-startup", .help = IGNORED},
    {.name = "--disable-autoexec", .alias = "-Y", .help = IGNORED},
    {.name = "--disable-crash-handler", .help = IGNORED},
    {.name = "--disable-abort-handler", .help = IGNORED},
    {.name = "--offline-mode", .help = IGNORED},
    {.name = "--python-use-system-env", .help = IGNORED},
    {.name = "--python-exit-code", .value = "N", .help = IGNORED},
    {.name = "--log-level", .value = "N", .help = IGNORED},
    {.name = "--verbose", .value = "N", .help = IGNORED},
    {0},
};

static const Option refused_options[] = {
    {.name = "--python-console", .help = "is refused: there is nobody to type into it"},
    {.name = "--addons", .value = "LIST", .help = "is refused: Blender runs with its factory settings"},
    {0},
};

static bool is_refused(const Arguments *arguments, const Option *options, const char *reason)
{
    for (const Option *option = options; option->name; option++) {
        if (argument_given(arguments, option->name)) {
            report_usage("%s%s%s %s", option->alias ? option->alias : "", option->alias ? " or " : "",
                         option->name, reason ? reason : option->help);
            return true;
        }
    }
    return false;
}

static tw_status refuse_what_we_lack(const Arguments *arguments)
{
    const char *no_python = "is refused: this scene has no Python; change values with --set PATH=VALUE";
    if (is_refused(arguments, refused_options, NULL) ||
        (!tw_is_blend_file(arguments->operands[0]) && is_refused(arguments, python_options, no_python))) {
        return TW_BAD_INPUT;
    }
    int only_choice = 0;
    if (!argument_choice(arguments, "--engine", &only_choice) ||
        !argument_choice(arguments, "--cycles-device", &only_choice)) {
        return TW_BAD_INPUT;
    }
    if (!argument_given(arguments, "--render-anim") && !argument_given(arguments, "--render-frame")) {
        return report_usage("there is nothing to render: give -a, or -f with a list of frames");
    }
    return TW_OK;
}

/* Reads "12", "+2" from the start or "-2" from the end. Returns what follows, or NULL. */
static const char *read_frame(const char *text, tw_frame_range range, double *frame)
{
    char *end = NULL;
    double number = (double)strtol(text, &end, 10);
    *frame = number + (*text == '+' ? range.start : *text == '-' ? range.end : 0);
    return end == text ? NULL : end;
}

static bool read_limit(const Arguments *arguments, const char *name, tw_frame_range range, double *frame)
{
    const char *text = argument_text(arguments, name);
    const char *end = text ? read_frame(text, range, frame) : "";
    if (!end || *end) {
        report_usage("%s must be a frame such as 12, +2 or -2, not \"%s\"", name, text);
        return false;
    }
    return true;
}

/* Writes the list again with every frame as a plain number. */
static bool print_list(FILE *stream, const char *list, tw_frame_range range)
{
    double frame = 0;
    for (const char *at = read_frame(list, range, &frame); at; at = read_frame(at, range, &frame)) {
        size_t length = *at == ',' ? 1 : strncmp(at, "..", 2) == 0 ? 2 : 0;
        fprintf(stream, "%.0f%.*s", frame, (int)length, at);
        if (*at == '\0') {
            return true;
        }
        if (length == 0) {
            break;
        }
        at += length;
    }
    report_usage("cannot read the frames \"%s\"; write them as 1,3,10..20", list);
    return false;
}

static bool print_frames(FILE *stream, const Arguments *arguments, const tw_scene *scene)
{
    tw_frame_range own = tw_scene_frames(scene);
    own = (tw_frame_range){.start = ceil(own.start), .end = fmax(ceil(own.start), floor(own.end))};
    tw_frame_range range = own;
    const tw_blender_output *saved = tw_scene_blender_output(scene);
    int step = saved && saved->frame_step > 0 ? saved->frame_step : 1;
    if (!read_limit(arguments, "--frame-start", own, &range.start) ||
        !read_limit(arguments, "--frame-end", own, &range.end) ||
        !argument_integer(arguments, "--frame-jump", 1, TW_FARTHEST_FRAME, &step)) {
        return false;
    }
    bool is_animation = argument_given(arguments, "--render-anim");
    if (is_animation) {
        fprintf(stream, "%.0f..%.0fx%d", range.start, range.end, step);
    }
    WordList lists = argument_list(arguments, "--render-frame");
    for (size_t i = 0; i < lists.count; i++) {
        fputs(is_animation || i > 0 ? "," : "", stream);
        if (!print_list(stream, lists.items[i], range)) {
            return false;
        }
    }
    return true;
}

bool is_run_as_blender(void)
{
    return strcmp(program_invocation_short_name, "blender") == 0;
}

static tw_status run_blender(const Arguments *arguments)
{
    tw_status status = refuse_what_we_lack(arguments);
    if (status != TW_OK) {
        return status;
    }
    RenderCommand command;
    char *output = NULL;
    status = render_command_load(&command, arguments, PROGRESS_BLENDER);
    command.progress.repeats_time = is_run_as_blender() || argument_given(arguments, "--scene") ||
                                    tw_is_blend_file(arguments->operands[0]);
    if (status == TW_OK) {
        status = frames_from_printer(print_frames, arguments, command.scene, &command.options.frames);
    }
    if (status == TW_OK) {
        status =
            blender_output_read(arguments, tw_scene_blender_output(command.scene), &command.options, &output);
    }
    if (status == TW_OK) {
        status = render_command_run(&command);
    }
    render_command_free(&command);
    free(output);
    return status;
}

const Verb blender_verb = {
    .name = "-b",
    .operands = "SCENE",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "render from Blender's own flags, and print its log lines",
    .details = "What no flag sets comes from a .blend file's own output settings. Unlike Blender, it heeds "
               "flags that "
               "come after -a or -f.\n\n"
               "  tweenray -b shot.blend -o //frames/#### -F PNG -x 1 -s 1 -e 48 -a",
    .options = {blender_options, engine_options, look_options, SCENE_OPTIONS, batch_options, progress_options,
                checkpoint_options, python_options, ignored_options, refused_options},
    .run = run_blender,
};
