/* The later stages of a frame: drawing, encoding and writing. */
#include "sequence/frame_job.h"

#include "develop/develop.h"
#include "image/decode.h"

/* The share of a frame between two reports of progress. */
static const double PROGRESS_STEP = 0.01;

typedef struct {
    SequenceRun *run;
    tw_event event;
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
    return job->is_present && job->state != TW_FILE_CURRENT;
}

/* Is it an EXR frame that a video or a contact sheet shows? */
static bool needs_view(const SequenceRun *run, const FrameJob *job)
{
    return run->plan.format == FORMAT_EXR && sequence_outputs_wants(&run->outputs, job->index);
}

static void tell_progress(FrameProgress *drawing, double share)
{
    drawing->event.share = share;
    drawing->event.frame_seconds = clock_seconds() - drawing->start_time;
    progress_reporter_send(&drawing->run->reporter, drawing->event);
}

static bool watch_progress(void *user, double share)
{
    FrameProgress *drawing = user;
    if (share >= drawing->event.share + PROGRESS_STEP && share < 1) {
        tell_progress(drawing, share);
    }
    return !atomic_load(&drawing->run->cannot_save);
}

bool frame_job_draw(SequenceRun *run, FrameJob *job, tw_error *error)
{
    if (!is_rendered(job)) {
        return true;
    }
    PipelineFrame *picture = &job->picture;
    const RenderSettings *settings = &picture->snapshot->pose->parts.settings.render;
    FrameProgress drawing = {run, frame_job_event(job, TW_EVENT_PROGRESS), clock_seconds() - job->seconds};
    drawing.event.samples = settings->samples;
    job->encoding = picture_encoding(settings, picture->format);
    tell_progress(&drawing, 0);
    if (!manifests_make(&job->encoding.manifests, &picture->snapshot->pose->parts, job->encoding.passes,
                        &job->arena, error) ||
        !frame_pipeline_draw(job->segment->pipeline, picture, watch_progress, &drawing, error)) {
        return false;
    }
    double drawn = clock_seconds();
    if (!frame_pipeline_develop(job->segment->pipeline, picture, error)) {
        return false;
    }
    run->stats.develop_seconds += clock_seconds() - drawn;
    tell_progress(&drawing, 1);
    job->seconds = drawing.event.frame_seconds;

    /* Only the image goes on, so that no more than two snapshots and one film exist at once. */
    snapshot_destroy(picture->snapshot);
    picture->snapshot = NULL;
    film_free(&picture->film);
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
    if (!job->is_present) {
        return true;
    }
    double start = clock_seconds();
    bool ok = (!is_rendered(job) || !job->path || encode_file(run, job, error)) && gather(run, job, error);
    image_free(&job->picture.image);
    job->write_seconds = clock_seconds() - start;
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
