/* The verb `render`: a scene becomes frames or a video. */
#include "cli/options/frame_options.h"
#include "cli/options/shared_options.h"
#include "cli/render_command.h"
#include "cli/watch.h"

static tw_status run_render(const Arguments *arguments)
{
    tw_sequence_mode mode = argument_given(arguments, "--resume") ? TW_SEQUENCE_RESUME : TW_SEQUENCE_RENDER;
    return argument_given(arguments, "--watch") ? watch_and_render(arguments, mode)
                                                : render_command_from_arguments(arguments, mode);
}

static const Option render_options[] = {
    {.name = "--output",
     .alias = "-o",
     .value = "PATTERN",
     .help = "frames as .png, .jpg, .exr or .tif, with a run of # for the number, or a video as .mp4, .mov, "
             ".webm or .gif. "
             "Default: out/SCENE/####.png"},
    {.name = "--watch",
     .help = "render again whenever the scene or one of its files is saved, as a draft unless --quality is "
             "given"},
    {0},
};

const Verb render_verb = {
    .name = "render",
    .operands = "SCENE",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "render frames, a video or a contact sheet",
    .details = "With --video or --contact-sheet, frame files are written only if -o or --resume is given.\n\n"
               "  tweenray render shot.json -o out/shot_####.png --resume\n"
               "  tweenray render model.glb -o model.mp4 --quality draft\n"
               "  tweenray render shot.json -f 12 -o look.png --watch\n"
               "  tweenray render shot.json -f 12 -o still.exr --set render.samples=256",
    .options = {render_options, frame_options, look_options, SCENE_OPTIONS, gathering_options, batch_options,
                progress_options, engine_options, checkpoint_options},
    .run = run_render,
};
