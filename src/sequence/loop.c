/* The frame loop. In each round one frame is evaluated, the one before it is drawn, and the one before that
 * is encoded, as three tasks of one pool: a thread that ends its task helps with the others. An encoded frame
 * is written by a thread of its own, which only waits for the disk. */
#include "sequence/frame_job.h"

typedef bool Stage(SequenceRun *run, FrameJob *job, tw_error *error);

/* A stage, the frame that it holds, and how it went. */
typedef struct {
    SequenceRun *run;
    Stage *stage;
    FrameJob job;
    bool has_failed;
    tw_error error;
} PipelineStage;

/* In the order of their frames, so the first failure is that of the earliest frame. */
enum {
    WRITING,
    ENCODING,
    DRAWING,
    PREPARING,
    STAGE_COUNT
};

typedef struct {
    PipelineStage slots[STAGE_COUNT];
    bool is_last_round;
    bool has_writer;
    pthread_t writer;
} FrameLoop;

static void work_at(PipelineStage *slot)
{
    if (!slot->has_failed && !slot->stage(slot->run, &slot->job, &slot->error)) {
        slot->has_failed = true;
        frame_job_free(&slot->job);
    }
}

static void *write_frame(void *argument)
{
    PipelineStage *slot = argument;
    work_at(slot);
    frame_job_free(&slot->job);
    if (slot->has_failed) {
        atomic_store(&slot->run->cannot_save, true);
    }
    return NULL;
}

static void wait_for_writer(FrameLoop *loop)
{
    if (loop->has_writer) {
        pthread_join(loop->writer, NULL);
        loop->has_writer = false;
    }
}

static void pass_on(PipelineStage *from, PipelineStage *to)
{
    to->job = from->job;
    from->job = (FrameJob){0};
}

static void encode_and_write(FrameLoop *loop)
{
    PipelineStage *encoding = &loop->slots[ENCODING];
    PipelineStage *writing = &loop->slots[WRITING];
    work_at(encoding);
    if (encoding->has_failed) {
        atomic_store(&encoding->run->cannot_save, true);
    }
    if (!encoding->job.is_present) {
        return;
    }
    wait_for_writer(loop);
    pass_on(encoding, writing);
    loop->has_writer = !loop->is_last_round && pthread_create(&loop->writer, NULL, write_frame, writing) == 0;
    if (!loop->has_writer) {
        write_frame(writing);
    }
}

/* Drawing comes last: it keeps every idle thread busy, so a task after it would start late. */
static void run_task(void *context, size_t index, int worker)
{
    (void)worker;
    FrameLoop *loop = context;
    if (index == 0) {
        encode_and_write(loop);
    } else if (index == 2) {
        work_at(&loop->slots[DRAWING]);
    } else if (!loop->is_last_round) {
        work_at(&loop->slots[PREPARING]);
    }
}

/* The frames before one that fails are still finished. */
static void run_rounds(SequenceRun *run, FrameLoop *loop)
{
    PipelineStage *slots = loop->slots;
    work_at(&slots[PREPARING]);
    while (!loop->is_last_round && !atomic_load(&run->cannot_save)) {
        pass_on(&slots[DRAWING], &slots[ENCODING]);
        if (!slots[DRAWING].has_failed) {
            pass_on(&slots[PREPARING], &slots[DRAWING]);
        }
        loop->is_last_round = !slots[DRAWING].job.is_present;
        pool_for(run->engine.pool, STAGE_COUNT - 1, run_task, loop);
    }
    wait_for_writer(loop);
}

static bool run_frames(SequenceRun *run, tw_error *error)
{
    FrameLoop loop = {.slots = {
                          [WRITING] = {.run = run, .stage = frame_job_write},
                          [ENCODING] = {.run = run, .stage = frame_job_encode},
                          [DRAWING] = {.run = run, .stage = frame_job_draw},
                          [PREPARING] = {.run = run, .stage = frame_job_prepare},
                      }};
    run_rounds(run, &loop);
    bool ok = true;
    for (int i = 0; i < STAGE_COUNT; i++) {
        PipelineStage *slot = &loop.slots[i];
        if (ok && slot->has_failed && error) {
            *error = slot->error;
        }
        ok = ok && !slot->has_failed;
        frame_job_free(&slot->job);
    }
    return ok;
}

static void tell_end(SequenceRun *run)
{
    scene_segments_end(&run->segments);
    RenderStats drawing = run->segments.stats;
    run->stats.texture_seconds = drawing.texture_seconds;
    run->stats.build_seconds = drawing.build_seconds;
    run->stats.trace_seconds = drawing.trace_seconds;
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
    bool ok = run_frames(run, error);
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
