/* The verb `pack`: a scene and all its files in one folder. */
#include <stdlib.h>

#include <tweenray/farm.h>

#include "cli/options/frame_options.h"
#include "cli/options/shared_options.h"
#include "cli/output/print.h"
#include "cli/output/report.h"

static tw_status run_pack(const Arguments *arguments)
{
    const char *folder = argument_text(arguments, "--output");
    if ((folder != NULL) == (arguments->operand_count == 2)) {
        return report_usage("pack needs one folder to fill: \"tweenray pack SCENE -o FOLDER\"");
    }
    tw_load_options load;
    tw_status status = load_options_read(arguments, &load);
    if (status != TW_OK) {
        return status;
    }
    tw_error error;
    tw_scene *scene = tw_scene_load(arguments->operands[0], &load, &error);
    status = scene ? scene_hold_chosen_frames(arguments, &scene) : error.status;
    char *path =
        status == TW_OK ? tw_pack(scene, &load, folder ? folder : arguments->operands[1], &error) : NULL;
    if (path) {
        print_line("Packed: ", path);
    } else if (status == TW_OK) {
        status = report_error(&error);
    }
    free(path);
    tw_scene_free(scene);
    load_options_free(&load);
    return status;
}

static const Option pack_options[] = {
    {.name = "--output",
     .alias = "-o",
     .value = "FOLDER",
     .help = "the folder, if it is not given after the scene"},
    {0},
};

const Verb pack_verb = {
    .name = "pack",
    .operands = "SCENE [FOLDER]",
    .least_operands = 1,
    .most_operands = 2,
    .summary = "gather a scene and every file that it needs into one folder",
    .details =
        "The folder must be empty or absent, and can then be moved anywhere. FOLDER/SCENE.json renders the "
        "same frames as the scene, with any overrides that are given here.",
    .options = {pack_options, frame_options, look_options, SCENE_OPTIONS},
    .run = run_pack,
};
