/* The options that choose frames. */
#include "cli/options/frame_options.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "cli/output/report.h"

const Option frame_options[] = {
    {.name = "--frames",
     .alias = "-f",
     .value = "LIST",
     .repeats = true,
     .help = "such as 1,3,10..20 or 1..99x2; default: the scene's whole range"},
    {.name = "--start", .alias = "-s", .value = "N", .help = "the first frame"},
    {.name = "--end", .alias = "-e", .value = "N", .help = "the last frame"},
    {.name = "--step", .alias = "-j", .value = "N", .help = "take every Nth frame"},
    {0},
};

tw_status frames_from_printer(FramePrinter *print, const Arguments *arguments, const tw_scene *scene,
                              tw_frames *frames)
{
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);
    if (!stream) {
        return report_no_memory();
    }
    tw_status status = print(stream, arguments, scene) ? TW_OK : TW_BAD_INPUT;
    tw_error error;
    if (fclose(stream) != 0 || !text) {
        status = report_no_memory();
    } else if (status == TW_OK && !tw_frames_parse(text, frames, &error)) {
        status = report_error(&error);
    }
    free(text);
    return status;
}

static bool print_lists(FILE *stream, const Arguments *arguments, const tw_scene *scene)
{
    (void)scene;
    WordList lists = argument_list(arguments, "--frames");
    for (size_t i = 0; i < lists.count; i++) {
        fprintf(stream, "%s%s", i > 0 ? "," : "", lists.items[i]);
    }
    return true;
}

tw_status frames_from_arguments(const Arguments *arguments, const tw_scene *scene, tw_frames *frames)
{
    *frames = (tw_frames){0};
    if (argument_given(arguments, "--frames")) {
        bool has_range = argument_given(arguments, "--start") || argument_given(arguments, "--end") ||
                         argument_given(arguments, "--step");
        return has_range ? report_usage("give either -f, or -s, -e and -j")
                         : frames_from_printer(print_lists, arguments, scene, frames);
    }
    tw_frame_range range = tw_scene_frames(scene);
    double start = ceil(range.start);
    double end = fmax(start, range.end);
    double step = 1;
    if (!argument_number(arguments, "--start", -TW_FARTHEST_FRAME, TW_FARTHEST_FRAME, &start) ||
        !argument_number(arguments, "--end", -TW_FARTHEST_FRAME, TW_FARTHEST_FRAME, &end) ||
        !argument_number(arguments, "--step", 0, TW_FARTHEST_FRAME, &step)) {
        return TW_BAD_INPUT;
    }
    tw_error error;
    return tw_frames_range(start, end, step, frames, &error) ? TW_OK : report_error(&error);
}
