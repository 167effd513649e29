/* The first stage: evaluates frames, and decides which of them need rendering. */
#include "develop/picture.h"
#include "sequence/fingerprint.h"
#include "sequence/frame_job.h"
#include "sequence/output_name.h"

/* A steady picture follows from all of its films. The vectors of the last lead out of the window, and count
 * only as a pass. */
static bool fingerprint_picture(SequenceRun *run, FrameJob *job, tw_error *error)
{
    const Snapshot *snapshot = job->picture.snapshot;
    const SteadyWindow *window = &job->picture.window;
    Hash *hash = &job->stamp.fingerprint;
    if (window->count == 0) {
        return fingerprint_frame(job->segment->hasher, snapshot, run->plan.format, run->engine.pool, hash,
                                 error);
    }
    bool shows_motion =
        picture_encoding(&snapshot->pose->parts.settings.render, run->plan.format).passes & PASS_MOTION;
    *hash = (Hash){0};
    HASH_ADD(hash, snapshot->frame);
    HASH_ADD(hash, window->own);
    for (int i = 0; i < window->count; i++) {
        bool with_motion = i + 1 < window->count || (i == window->own && shows_motion);
        const Hash film = with_motion ? window->films[i]->fingerprint : window->films[i]->state;
        HASH_ADD(hash, film);
    }
    return true;
}

static bool evaluate(SequenceRun *run, FrameJob *job, tw_error *error)
{
    if (job->picture.snapshot) {
        return true;
    }
    double start = clock_seconds();
    job->segment = job->segment ? job->segment : scene_segments_take(&run->segments, job->index, error);
    bool ok = job->segment && frame_pipeline_evaluate(job->segment->pipeline, &job->picture, error);
    if (ok && job->picture.window.count > 0) {
        /* Its film may have been evaluated as a neighbour, in the segment before. */
        SceneSegment *own = job->picture.window.films[job->picture.window.own]->request.owner.segment;
        scene_segment_hold(own);
        scene_segment_release(job->segment);
        job->segment = own;
    }
    if (ok) {
        job->output = job->picture.snapshot->pose->parts.settings.render.output;
    }
    double evaluated = clock_seconds();
    run->stats.evaluate_seconds += evaluated - start;
    ok = ok && (!job->path || fingerprint_picture(run, job, error));
    run->stats.fingerprint_seconds += clock_seconds() - evaluated;
    return ok;
}

/* Sets the job's state to that of the file. Only a whole file with a stamp costs an evaluation. */
static bool check_file(SequenceRun *run, FrameJob *job, const char *path, bool is_region, tw_error *error)
{
    double start = clock_seconds();
    Stamp found;
    free(job->file.data);
    bool ok = stamp_read(path, &job->file, &found, &job->state, error);
    run->stats.fingerprint_seconds += clock_seconds() - start;
    if (!ok || job->state != TW_FILE_CURRENT) {
        return ok;
    }
    if (!evaluate(run, job, error)) {
        return false;
    }
    Stamp wanted = is_region ? job->stamp : (Stamp){.fingerprint = job->stamp.fingerprint};
    job->state = stamp_equal(&found, &wanted) ? TW_FILE_CURRENT : TW_FILE_STALE;
    return true;
}

/* A region is not needed once its picture is joined and current. */
static bool name_and_check(SequenceRun *run, FrameJob *job, tw_error *error)
{
    const tw_sequence_options *options = &run->plan.options;
    bool checks = options->mode != TW_SEQUENCE_RENDER;
    job->path = output_name_of_frame(&job->arena, options->output, (int)job->picture.frame);
    if (!job->path) {
        return fail_memory(error);
    }
    if (checks && !check_file(run, job, job->path, false, error)) {
        return false;
    }
    if (options->region == 0 || job->state == TW_FILE_CURRENT) {
        return true;
    }
    job->path = output_name_of_region(&job->arena, job->path, options->region, options->region_count);
    return job->path ? !checks || check_file(run, job, job->path, true, error) : fail_memory(error);
}

static void begin_frame_job(const SequencePlan *plan, size_t index, size_t turn, FrameJob *job)
{
    const tw_sequence_options *options = &plan->options;
    const RenderSettings *settings = &plan->scene->parts.settings.render;
    /* Adding 0 turns -0 into the frame that it names. */
    *job = (FrameJob){.turn = turn,
                      .index = index,
                      .picture = {.frame = options->frames.numbers[index] + 0.0, .format = plan->format}};
    if (options->region > 0) {
        job->stamp = (Stamp){
            .region = options->region, .region_count = options->region_count, .height = settings->height};
        job->picture.region = stamp_band(&job->stamp, settings->width);
    }
}

/* It is told as if preparing were one frame ahead of drawing, however many are in flight. */
static void tell_passed_over(SequenceRun *run, const FrameJob *job, tw_event_kind kind)
{
    progress_reporter_send_in_turn(&run->reporter, job->turn > 0 ? job->turn - 1 : 0,
                                   frame_job_event(job, kind));
}

static bool prepare_frame(SequenceRun *run, FrameJob *job, tw_error *error)
{
    bool is_gathered = sequence_outputs_wants(&run->outputs, job->index);
    bool has_file = run->plan.options.output != NULL;
    if (!engine_may_go_on(&run->engine, error) || (has_file && !name_and_check(run, job, error))) {
        return false;
    }
    if (job->state == TW_FILE_CURRENT) {
        tell_passed_over(run, job, TW_EVENT_SKIPPED);
        pipeline_frame_free(&job->picture);
        job->is_present = is_gathered && !run->found_need;
        return true;
    }
    if (!plan_renders(&run->plan)) {
        tell_passed_over(run, job, TW_EVENT_NEEDED);
        run->found_need = true;
        return true;
    }
    free(job->file.data);
    job->file = (Bytes){0};
    if (!has_file) {
        job->picture.format = run->outputs.format;
    }
    job->is_present = has_file || is_gathered;
    return !job->is_present || evaluate(run, job, error);
}

bool frame_job_prepare(SequenceRun *run, FrameJob *job, tw_error *error)
{
    size_t turn = job->turn;
    while (run->next_index < run->plan.options.frames.count) {
        double start = clock_seconds();
        begin_frame_job(&run->plan, run->next_index++, turn, job);
        if (!prepare_frame(run, job, error)) {
            return false;
        }
        if (job->is_present) {
            pipeline_frame_reserve(&job->picture);
            job->seconds = clock_seconds() - start;
            return true;
        }
        frame_job_free(job);
    }
    return true;
}
