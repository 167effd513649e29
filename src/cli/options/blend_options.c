/* The options for .blend files. */
#include "cli/options/blend_options.h"

#include "cli/options/frame_options.h"
#include "cli/output/report.h"
#include "cli/signals.h"

static const double LEAST_TIMEOUT = 0.01;
static const double MOST_TIMEOUT = 1e9;

const Option blend_options[] = {
    {.name = "--scene",
     .alias = "-S",
     .value = "NAME",
     .help = "one of a .blend file's scenes; default: the active one"},
    {.name = "--enable-autoexec", .alias = "-y", .help = "let Python inside a .blend file run"},
    {0},
};

const Option blender_program_options[] = {
    {.name = "--blender",
     .value = "PROGRAM",
     .help = "the Blender to run; default: $TWEENRAY_BLENDER, or else blender on the PATH"},
    {.name = "--blender-timeout",
     .value = "SECONDS",
     .help = "how long Blender may take for one frame; default: 600, or 30 if it does no work"},
    {0},
};

const Option python_options[] = {
    {.name = "--python",
     .alias = "-P",
     .value = "FILE",
     .repeats = true,
     .help = "run a script in Blender before a .blend file is exported; words after -- are for it"},
    {.name = "--python-expr", .value = "CODE", .repeats = true, .help = "run this Python likewise"},
    {.name = "--python-text", .value = "NAME", .repeats = true, .help = "run a text of the file likewise"},
    {0},
};

size_t blend_options_most_words(const Arguments *arguments)
{
    return 2 * arguments->given_count + arguments->for_scripts.count;
}

static bool is_python(const Option *option)
{
    const Option *row = python_options;
    while (row->name && row != option) {
        row++;
    }
    return row->name != NULL;
}

/* Scripts run in the order of the command line. */
static size_t list_words(const Arguments *arguments, const char **words)
{
    size_t count = 0;
    for (size_t place = 0; place < arguments->given_count; place++) {
        for (size_t i = 0; i < arguments->given_count; i++) {
            if (arguments->places[i] == place && is_python(arguments->given[i])) {
                words[count++] = arguments->given[i]->name;
                words[count++] = arguments->values[i];
            }
        }
    }
    for (size_t i = 0; i < arguments->for_scripts.count; i++) {
        words[count++] = arguments->for_scripts.items[i];
    }
    return count;
}

bool blend_options_read(const Arguments *arguments, const char **words, tw_blender_options *options)
{
    *options = (tw_blender_options){
        .size = sizeof *options,
        .program = argument_text(arguments, "--blender"),
        .scene = argument_text(arguments, "--scene"),
        .run_scripts = argument_given(arguments, "--enable-autoexec"),
        .as_cycles = argument_given(arguments, "--engine"),
        .arguments = words,
        .argument_count = words ? list_words(arguments, words) : 0,
        .on_demand = true,
        .is_cancelled = signals_ask_to_stop,
    };
    for (size_t i = 0; i < arguments->operand_count; i++) {
        if (tw_is_blend_file(arguments->operands[i])) {
            signals_catch(); /* so that Blender is stopped, and the cache tidied */
        }
    }
    return argument_number(arguments, "--blender-timeout", LEAST_TIMEOUT, MOST_TIMEOUT, &options->timeout);
}

tw_status scene_hold_frames(tw_scene **scene, tw_frames frames)
{
    if (!tw_scene_blender_output(*scene)) {
        return TW_OK;
    }
    tw_error error;
    tw_scene *held = tw_scene_for_frames(*scene, frames, &error);
    tw_scene_free(*scene);
    *scene = held;
    return held ? TW_OK : error.status;
}

tw_status scene_hold_chosen_frames(const Arguments *arguments, tw_scene **scene)
{
    if (!tw_scene_blender_output(*scene)) {
        for (const Option *option = frame_options; option->name; option++) {
            if (argument_given(arguments, option->name)) {
                return report_usage("%s takes %s only for a .blend file, of which it then exports less",
                                    arguments->verb->name, option->name);
            }
        }
        return TW_OK;
    }
    tw_frames frames;
    tw_status status = frames_from_arguments(arguments, *scene, &frames);
    status = status == TW_OK ? scene_hold_frames(scene, frames) : status;
    tw_frames_free(&frames);
    return status;
}
