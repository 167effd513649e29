/* The verb `verify`: lists the frames that are missing, damaged or stale. */
#include "cli/options/frame_options.h"
#include "cli/options/shared_options.h"
#include "cli/render_command.h"

static tw_status run_verify(const Arguments *arguments)
{
    return render_command_from_arguments(arguments, TW_SEQUENCE_VERIFY);
}

static const Option verify_options[] = {
    {.name = "--output",
     .alias = "-o",
     .value = "PATTERN",
     .help = "where the frames are; default: out/SCENE/####.png"},
    {.name = "--shard", .value = "I/N", .help = "check only the Ith of N runs of the frames, counted from 1"},
    {0},
};

const Verb verify_verb = {
    .name = "verify",
    .operands = "SCENE",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "list the frames that are missing, damaged or stale",
    .details =
        "Give it the scene, the output and the overrides that \"render\" had. It renders nothing. The exit "
        "status is 1 unless every frame is whole and current, and only then is a video or a contact "
        "sheet written.",
    .options = {verify_options, frame_options, look_options, SCENE_OPTIONS, gathering_options,
                progress_options, engine_options, checkpoint_options},
    .run = run_verify,
};
