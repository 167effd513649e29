/* The public way to render a sequence: the start and the end of a run. frame_schedule.c has what lies
 * between. */
#include "sequence/frame_schedule.h"

static void tell_end(SequenceRun *run)
{
    scene_segments_end(&run->segments);
    RenderStats drawing = run->segments.stats;
    run->stats.texture_seconds = drawing.texture_seconds;
    run->stats.build_seconds = drawing.build_seconds;
    run->stats.trace_seconds = drawing.trace_seconds;
    run->stats.develop_seconds += drawing.band_seconds;
    run->stats.camera_rays = drawing.camera_rays;
    run->stats.bounce_rays = drawing.bounce_rays;
    run->stats.shadow_rays = drawing.shadow_rays;
    progress_reporter_send(
        &run->reporter,
        (tw_event){.kind = TW_EVENT_END, .path = run->plan.options.output, .stats = &run->stats});
}

/* A contact sheet alone needs only the frames that it shows. */
static size_t count_frames(const SequenceRun *run)
{
    const tw_sequence_options *options = &run->plan.options;
    bool is_sheet_alone = !options->output && !options->video && run->outputs.has_sheet;
    return is_sheet_alone ? (size_t)run->outputs.sheet.cell_count : options->frames.count;
}

static bool run_and_tell(SequenceRun *run, tw_error *error)
{
    const tw_sequence_options *options = &run->plan.options;
    ProgressReporter *reporter = &run->reporter;
    progress_reporter_create(reporter, count_frames(run), options->on_event, options->user);
    progress_reporter_send(reporter, (tw_event){.kind = TW_EVENT_START, .path = options->output});
    bool ok = frame_schedule_run(run, error);
    if (ok && run->found_need && options->mode == TW_SEQUENCE_VERIFY) {
        ok = fail_with(error, TW_DIFFERENT, "%zu of %zu frames %s missing, damaged or stale",
                       reporter->needed, reporter->total, reporter->needed == 1 ? "is" : "are");
    }
    ok = ok && sequence_outputs_finish(&run->outputs, &run->plan, reporter, error);
    tell_end(run);
    progress_reporter_destroy(reporter);
    return ok;
}

static bool start_run(SequenceRun *run, const Scene *scene, const tw_sequence_options *options,
                      tw_error *error)
{
    if (!plan_make(&run->plan, scene, options, error) ||
        !engine_start(&run->engine, run->plan.options.engine, error)) {
        return false;
    }
    run->segments =
        (SceneSegments){.scene = scene, .engine = &run->engine, .frames = run->plan.options.frames};
    return scene_segments_begin(&run->segments, error) && plan_check_outputs(&run->plan, error) &&
           sequence_outputs_begin(&run->outputs, &run->plan, error);
}

bool tw_render_sequence(const tw_scene *scene, const tw_sequence_options *options, tw_error *error)
{
    FloatMode mode = float_mode_enter();
    SequenceRun run = {0};
    bool ok = start_run(&run, scene, options, error) && run_and_tell(&run, error);
    sequence_outputs_free(&run.outputs);
    scene_segments_end(&run.segments);
    engine_stop(&run.engine);
    plan_free(&run.plan);
    float_mode_leave(mode);
    return ok;
}
