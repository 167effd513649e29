/* The later stages of a frame: from drawing to writing. */
#include "sequence/frame_job.h"

#include "develop/develop.h"
#include "image/decode.h"

/* The share of a frame between two reports of progress. */
static const double PROGRESS_STEP = 0.01;

typedef struct {
    SequenceRun *run;
    FrameJob *job;
    double share;
    double start_time;
} FrameProgress;

void frame_job_free(FrameJob *job)
{
    pipeline_frame_free(&job->picture);
    scene_segment_release(job->segment);
    free(job->file.data);
    arena_free(&job->arena);
    *job = (FrameJob){0};
}

tw_event frame_job_event(const FrameJob *job, tw_event_kind kind)
{
    return (tw_event){
        .kind = kind,
        .frame = (int)job->picture.frame,
        .path = job->path,
        .state = job->state,
        .share = kind == TW_EVENT_SAVED,
        .frame_seconds = job->seconds,
        .write_seconds = job->write_seconds,
    };
}

static bool is_rendered(const FrameJob *job)
{
    return job->state != TW_FILE_CURRENT;
}

/* Is it an EXR frame that a video or a contact sheet shows? */
static bool needs_view(const SequenceRun *run, const FrameJob *job)
{
    return run->plan.format == FORMAT_EXR && sequence_outputs_wants(&run->outputs, job->index);
}

static FrameProgress begin_progress(SequenceRun *run, FrameJob *job)
{
    return (FrameProgress){run, job, 0, clock_seconds()};
}

static void tell_progress(FrameProgress *drawing, double share)
{
    const FrameJob *job = drawing->job;
    tw_event event = frame_job_event(job, TW_EVENT_PROGRESS);
    event.samples = job->picture.snapshot->pose->parts.settings.render.samples;
    event.share = drawing->share = share;
    event.frame_seconds += clock_seconds() - drawing->start_time;
    progress_reporter_send_in_turn(&drawing->run->reporter, job->turn, event);
}

static bool watch_progress(void *user, double share)
{
    FrameProgress *drawing = user;
    DrawingStart *start = &drawing->job->start;
    if (start->seconds == 0) {
        start->seconds = clock_seconds() - drawing->start_time;
        start->idle_after = pool_idle_seconds(drawing->run->engine.pool);
    }
    if (share >= drawing->share + PROGRESS_STEP && share < 1) {
        tell_progress(drawing, share);
    }
    return drawing->job->turn < atomic_load(&drawing->run->end_turn);
}

bool frame_job_draw(SequenceRun *run, FrameJob *job, tw_error *error)
{
    if (!is_rendered(job)) {
        return true;
    }
    PipelineFrame *picture = &job->picture;
    const Parts *parts = &picture->snapshot->pose->parts;
    FrameProgress drawing = begin_progress(run, job);
    job->start.idle_before = pool_idle_seconds(run->engine.pool);
    job->encoding = picture_encoding(&parts->settings.render, picture->format);
    tell_progress(&drawing, 0);
    bool ok = manifests_make(&job->encoding.manifests, parts, job->encoding.passes, &job->arena, error) &&
              frame_pipeline_draw(job->segment->pipeline, picture, watch_progress, &drawing, error);
    job->seconds += clock_seconds() - drawing.start_time;
    return ok;
}

bool frame_job_develop(SequenceRun *run, FrameJob *job, tw_error *error)
{
    if (is_rendered(job)) {
        FrameProgress drawing = begin_progress(run, job);
        if (!frame_pipeline_develop(job->segment->pipeline, &job->picture, error)) {
            return false;
        }
        tell_progress(&drawing, 1);
        double seconds = clock_seconds() - drawing.start_time;
        run->stats.develop_seconds += seconds;
        job->seconds += seconds;
    }
    progress_reporter_end_turn(&run->reporter);

    /* Only the image goes on, so that a film and a snapshot exist only while a frame is in flight. */
    pipeline_frame_keep_image(&job->picture);
    if (!needs_view(run, job)) {
        scene_segment_release(job->segment);
        job->segment = NULL;
    }
    return true;
}

static bool encode_file(const SequenceRun *run, FrameJob *job, tw_error *error)
{
    char text[STAMP_TEXT_SIZE];
    const Note note = stamp_note(&job->stamp, text);
    const Image *image = &job->picture.image;
    if (job->stamp.region > 0) {
        return picture_encode_part(image, job->encoding, (Notes){&note, 1}, run->engine.pool, &job->file,
                                   error);
    }
    return picture_encode(image, job->encoding, (Notes){&note, 1}, run->engine.pool, &job->file, error);
}

/* An EXR frame is read back even if it is new, so that a resumed run gathers the very same pixels. */
static bool gather(SequenceRun *run, FrameJob *job, tw_error *error)
{
    Image *image = &job->picture.image;
    if (!is_rendered(job) || needs_view(run, job)) {
        image_free(image);
        if (!image_decode(job->path, job->file.data, job->file.size, image, error)) {
            return false;
        }
    }
    Image shown = {0};
    bool ok = (!needs_view(run, job) || develop_from_linear(image, &job->output, run->outputs.format,
                                                            run->engine.pool, &shown, error)) &&
              sequence_outputs_add(&run->outputs, job->index, (int)job->picture.frame,
                                   shown.pixels ? &shown : image, error);
    image_free(&shown);
    return ok;
}

bool frame_job_encode(SequenceRun *run, FrameJob *job, tw_error *error)
{
    double start = clock_seconds();
    bool ok = !is_rendered(job) || !job->path || encode_file(run, job, error);
    job->write_seconds = clock_seconds() - start;
    return ok;
}

bool frame_job_gather(SequenceRun *run, FrameJob *job, tw_error *error)
{
    double start = clock_seconds();
    bool ok = gather(run, job, error);
    image_free(&job->picture.image);
    job->write_seconds += clock_seconds() - start;
    run->stats.encode_seconds += job->write_seconds;
    return ok;
}

bool frame_job_write(SequenceRun *run, FrameJob *job, tw_error *error)
{
    if (!is_rendered(job)) {
        return true;
    }
    double start = clock_seconds();
    if (job->path && !file_write(job->path, job->file.data, job->file.size, error)) {
        return false;
    }
    double seconds = clock_seconds() - start;
    run->stats.write_seconds += seconds;
    job->write_seconds += seconds;
    job->seconds += job->write_seconds;
    progress_reporter_send(&run->reporter, frame_job_event(job, TW_EVENT_SAVED));
    return true;
}
