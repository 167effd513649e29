/* The verb `farm submit`: a scene becomes a Slurm job. */
#include <limits.h>
#include <stdlib.h>
#include <unistd.h>

#include "cli/options/frame_options.h"
#include "cli/options/shared_options.h"
#include "cli/output/print.h"
#include "cli/output/report.h"
#include "cli/verbs/farm/farm.h"

static tw_status submit(const Arguments *arguments, const tw_scene *scene, const tw_farm_options *options)
{
    tw_error error;
    bool only_prints = argument_given(arguments, "--print");
    char *text =
        only_prints ? tw_farm_script(scene, options, &error) : tw_farm_submit(scene, options, &error);
    if (!text) {
        return report_new_error(&error);
    }
    if (only_prints) {
        fputs(text, stdout);
    } else if (!argument_given(arguments, "--json")) {
        print_line("Submitted: ", text);
    }
    tw_status status = !only_prints && farm_wants_watching(arguments) ? farm_watch(arguments, text) : TW_OK;
    free(text);
    return status;
}

static tw_status load_and_submit(const Arguments *arguments, tw_farm_options *options)
{
    tw_error error;
    tw_scene *scene = tw_scene_load(arguments->operands[0], options->load, &error);
    tw_status status = scene ? frames_from_arguments(arguments, scene, &options->frames) : error.status;
    if (status == TW_OK) {
        status = submit(arguments, scene, options);
    }
    tw_frames_free(&options->frames);
    tw_scene_free(scene);
    return status;
}

static tw_status run_submit(const Arguments *arguments)
{
    char own_path[PATH_MAX] = "";
    const char *program = argument_text(arguments, "--program");
    if (!program) {
        program = readlink("/proc/self/exe", own_path, sizeof own_path - 1) > 0 ? own_path : "tweenray";
    }
    tw_load_options load;
    tw_engine_options engine;
    tw_slurm_options slurm;
    tw_farm_options options = {
        .size = sizeof options,
        .program = program,
        .folder = argument_text(arguments, "--job"),
        .name = argument_text(arguments, "--name"),
        .output = argument_text(arguments, "--output"),
        .verify = argument_given(arguments, "--verify"),
        .video = argument_text(arguments, "--video"),
        .engine = &engine,
        .load = &load,
        .slurm = &slurm,
    };
    if (!engine_options_read(arguments, &engine) || !slurm_options_read(arguments, &slurm) ||
        !argument_integer(arguments, "--chunk", 1, TW_MOST_FRAMES, &options.chunk_size)) {
        return TW_BAD_INPUT;
    }
    tw_status status = load_options_read(arguments, &load);
    if (status == TW_OK) {
        status = load_and_submit(arguments, &options);
        load_options_free(&load);
    }
    return status;
}

static const Option submit_options[] = {
    {.name = "--output",
     .alias = "-o",
     .value = "PATTERN",
     .help = "the frames, as for \"render\"; default: out/SCENE/####.png"},
    {.name = "--chunk",
     .value = "N",
     .help = "frames in a task; default: 10, or more if that would make over 1,000 tasks"},
    {.name = "--verify", .help = "add a last task that checks every frame"},
    {.name = "--video",
     .value = "FILE",
     .help = "add that task, and have it encode a .mp4, .mov, .webm or .gif"},
    {.name = "--job",
     .value = "FOLDER",
     .help = "the job's folder, empty or absent; default: out/farm/SCENE-N"},
    {.name = "--name", .value = "NAME", .help = "the job's name in the queue; default: the scene's"},
    {.name = "--program",
     .value = "PATH",
     .help = "this program, as the nodes see it; default: as it is here"},
    {.name = "--print", .help = "show the batch script, and neither write nor submit anything"},
    {0},
};

const Verb farm_submit_verb = {
    .name = "farm submit",
    .operands = "SCENE",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "render as a Slurm job array",
    .details =
        "The scene and its files are copied into the job's folder, so later edits do not reach the job. All "
        "nodes must see that folder and the output. "
        "A task that is pre-empted is queued again, and resumes.\n\n"
        "  tweenray farm submit shot.json --chunk 20 --cpus 16 --time 30 --video shot.mp4",
    .options = {submit_options, frame_options, slurm_options, watch_options, look_options, SCENE_OPTIONS,
                engine_options, checkpoint_options},
    .run = run_submit,
};
