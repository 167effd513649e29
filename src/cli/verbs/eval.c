/* The verb `eval`: prints where everything is. */
#include <tweenray/evaluate.h>

#include <stdio.h>

#include "cli/options/frame_options.h"
#include "cli/options/shared_options.h"
#include "cli/output/report.h"

static bool write_out(void *stream, const char *text, size_t size)
{
    return fwrite(text, 1, size, stream) == size;
}

static tw_status print_frames(const Arguments *arguments, const tw_scene *scene,
                              const tw_engine_options *engine, tw_frames frames)
{
    const tw_json_options options = {.size = sizeof options,
                                     .vertices = argument_given(arguments, "--vertices"),
                                     .particles = argument_given(arguments, "--particles"),
                                     .more = argument_given(arguments, "--boxes") ? TW_JSON_BOXES : 0};
    tw_error error;
    tw_evaluator *evaluator = tw_evaluator_create(scene, engine, &error);
    bool ok = evaluator != NULL;
    for (size_t i = 0; ok && i < frames.count; i++) {
        ok = tw_evaluate(evaluator, frames.numbers[i], &error) &&
             tw_evaluator_write_json(evaluator, &options, write_out, stdout, &error);
    }
    tw_evaluator_free(evaluator);
    return ok ? TW_OK : report_error(&error);
}

static tw_status run_eval(const Arguments *arguments)
{
    tw_engine_options engine;
    if (!engine_options_read(arguments, &engine)) {
        return TW_BAD_INPUT;
    }
    tw_scene *scene = NULL;
    tw_frames frames = {0};
    tw_status status = scene_from_arguments(arguments, arguments->operands[0], &scene);
    if (status == TW_OK) {
        status = frames_from_arguments(arguments, scene, &frames);
    }
    if (status == TW_OK) {
        status = scene_hold_frames(&scene, frames);
    }
    if (status == TW_OK) {
        status = print_frames(arguments, scene, &engine, frames);
    }
    tw_frames_free(&frames);
    tw_scene_free(scene);
    return status;
}

static const Option eval_options[] = {
    {.name = "--vertices", .help = "list every mesh's vertices, deformed"},
    {.name = "--particles", .help = "list every particle"},
    {.name = "--boxes", .help = "give each object's id, and its box in the picture"},
    {0},
};

const Verb eval_verb = {
    .name = "eval",
    .operands = "SCENE",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "print where everything is, as JSON, with no rendering",
    .details =
        "Prints one line for each frame, in the order asked. Frames may be fractional. All is in world "
        "space: each object's position and matrix, a bone's tail and remaining IK error, and an "
        "emitter's particle count and hash. The active camera comes with its intrinsics.",
    .options = {frame_options, eval_options, SCENE_OPTIONS, engine_options, checkpoint_options},
    .run = run_eval,
};
