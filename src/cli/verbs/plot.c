/* The verb `plot`: draws a scene's curves as an SVG graph. */
#include <tweenray/plot.h>

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli/options/shared_options.h"
#include "cli/output/report.h"

static bool read_plot_options(const Arguments *arguments, const tw_scene *scene, tw_plot_options *options)
{
    WordList tracks = argument_list(arguments, "--track");
    *options =
        (tw_plot_options){.size = sizeof *options, .tracks = tracks.items, .track_count = tracks.count};
    if (argument_given(arguments, "--start") || argument_given(arguments, "--end")) {
        options->start = tw_scene_frames(scene).start;
        options->end = tw_scene_frames(scene).end;
    }
    return argument_number(arguments, "--start", -HUGE_VAL, HUGE_VAL, &options->start) &&
           argument_number(arguments, "--end", -HUGE_VAL, HUGE_VAL, &options->end) &&
           argument_integer(arguments, "--width", 1, INT_MAX, &options->width);
}

static tw_status write_plot(const tw_scene *scene, const tw_plot_options *options, const char *path)
{
    tw_error error;
    if (path && strcmp(path, "-") != 0) {
        return tw_plot_write(scene, options, path, &error) ? TW_OK : report_error(&error);
    }
    char *svg = tw_plot(scene, options, &error);
    if (!svg) {
        return report_error(&error);
    }
    fputs(svg, stdout);
    free(svg);
    return TW_OK;
}

static tw_status run_plot(const Arguments *arguments)
{
    tw_scene *scene = NULL;
    tw_plot_options options;
    tw_status status = scene_from_arguments(arguments, arguments->operands[0], &scene);
    if (status == TW_OK) {
        status = scene_hold_frames(&scene, (tw_frames){0});
    }
    if (status == TW_OK) {
        status = read_plot_options(arguments, scene, &options)
                     ? write_plot(scene, &options, argument_text(arguments, "--output"))
                     : TW_BAD_INPUT;
    }
    tw_scene_free(scene);
    return status;
}

static const Option plot_options[] = {
    {.name = "--output",
     .alias = "-o",
     .value = "FILE",
     .help = "write the SVG here, not to standard output"},
    {.name = "--track",
     .value = "NAME",
     .help = "draw only these: a name such as ball.translation.y, its start, or a pattern with * and ?",
     .repeats = true},
    {.name = "--start", .alias = "-s", .value = "FRAME", .help = "the first frame shown"},
    {.name = "--end", .alias = "-e", .value = "FRAME", .help = "the last frame shown"},
    {.name = "--width", .value = "PIXELS", .help = "the width of the graphs; 960 by default"},
    {0},
};

const Verb plot_verb = {
    .name = "plot",
    .operands = "SCENE",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "draw tracks as an SVG graph, with their keys",
    .details = "Draws one graph for each track and driver, with its keys and Bezier handles, and the paths "
               "of simulated things. The channels of clips "
               "are drawn when --track names them, or when the scene has nothing else.",
    .options = {plot_options, SCENE_OPTIONS},
    .run = run_plot,
};
