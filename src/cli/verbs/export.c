/* The verb `export`: a .blend file becomes a scene to keep or edit. */
#include <stdlib.h>

#include "cli/options/blend_options.h"
#include "cli/options/frame_options.h"
#include "cli/options/shared_options.h"
#include "cli/output/print.h"
#include "cli/output/report.h"

static tw_status run_export(const Arguments *arguments)
{
    const char *folder = argument_text(arguments, "--output");
    if ((folder != NULL) == (arguments->operand_count == 2)) {
        return report_usage("export needs one folder to fill: \"tweenray export FILE.blend FOLDER\"");
    }
    if (!tw_is_blend_file(arguments->operands[0])) {
        return report_usage("export takes a .blend file; \"tweenray pack\" gathers any other scene");
    }
    if (argument_given(arguments, "--set")) {
        return report_usage(
            "export writes the shot as Blender has it; edit the result, or give --set to \"pack\"");
    }
    tw_scene *scene = NULL;
    tw_status status = scene_from_arguments(arguments, arguments->operands[0], &scene);
    if (status == TW_OK) {
        status = scene_hold_chosen_frames(arguments, &scene);
    }
    tw_error error;
    char *path = status == TW_OK ? tw_export(scene, folder ? folder : arguments->operands[1], &error) : NULL;
    if (path) {
        print_line("Exported: ", path);
    } else if (status == TW_OK) {
        status = report_error(&error);
    }
    free(path);
    tw_scene_free(scene);
    return status;
}

static const Option export_options[] = {
    {.name = "--output",
     .alias = "-o",
     .value = "FOLDER",
     .help = "the folder, if it is not given after the file"},
    {0},
};

const Verb export_verb = {
    .name = "export",
    .operands = "FILE.blend [FOLDER]",
    .least_operands = 1,
    .most_operands = 2,
    .summary = "write a .blend file as a scene, to keep or edit",
    .details =
        "The folder must be empty or absent. FOLDER/FILE.json renders the same frames as the .blend file, "
        "and needs no Blender.",
    .options = {export_options, frame_options, SCENE_OPTIONS},
    .run = run_export,
};
