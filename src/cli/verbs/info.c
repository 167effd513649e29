/* The verb `info`: prints what is in a scene or an asset. */
#include <stdio.h>
#include <stdlib.h>

#include "cli/options/frame_options.h"
#include "cli/options/shared_options.h"
#include "cli/output/report.h"

static tw_status run_info(const Arguments *arguments)
{
    tw_scene *scene = NULL;
    tw_status status = scene_from_arguments(arguments, arguments->operands[0], &scene);
    if (status == TW_OK) {
        status = scene_hold_chosen_frames(arguments, &scene);
    }
    if (status != TW_OK) {
        tw_scene_free(scene);
        return status;
    }
    tw_error error;
    char *text =
        tw_scene_info(scene, argument_given(arguments, "--json") ? TW_INFO_JSON : TW_INFO_TEXT, &error);
    tw_scene_free(scene);
    if (!text) {
        return report_error(&error);
    }
    fputs(text, stdout);
    free(text);
    return TW_OK;
}

static const Option info_options[] = {
    {.name = "--json", .help = "print JSON, with no list cut short"},
    {0},
};

const Verb info_verb = {
    .name = "info",
    .operands = "SCENE",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "print what is in a scene or an asset",
    .details =
        "Lists the frame range, bounds, objects, bones, clips with their lengths, morph targets, materials, "
        "cameras, lights and every file that is needed, by the names that a scene uses for them.",
    .options = {info_options, frame_options, SCENE_OPTIONS},
    .run = run_info,
};
