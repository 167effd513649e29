/* What a node runs: one task of a job. */
#include <stdio.h>

#include "base/error.h"
#include "farm/record.h"
#include "farm/shared_folders.h"

/* Between two updates of a record, so that a thousand nodes don't burden the file server. */
static const double RECORD_SECONDS = 10;

typedef struct {
    const FarmJob *job;
    size_t task;
    TaskRecord record;
    double last_written;
    tw_event_callback *on_event;
    void *user;
} TaskRun;

static void keep_record(void *user, const tw_event *event)
{
    TaskRun *work = user;
    if (event->kind == TW_EVENT_SAVED || event->kind == TW_EVENT_SKIPPED) {
        work->record.frames_done = event->done;
        work->record.frames_rendered = event->rendered;
        work->record.milliseconds = (size_t)(1000 * event->seconds);
        bool is_first = event->kind == TW_EVENT_SAVED && event->rendered == 1;
        if (is_first || event->seconds - work->last_written >= RECORD_SECONDS) {
            /* This is only news: if the folder cannot be written, the final record fails the task. */
            record_write(work->job, work->task, &work->record, NULL);
            work->last_written = event->seconds;
        }
    }
    if (work->on_event) {
        work->on_event(work->user, event);
    }
}

static bool do_task(FarmJob *job, TaskRun *work, const tw_engine_options *engine, tw_error *error)
{
    bool is_last = work->task == job_chunk_count(job);
    const tw_sequence_options options = {
        .size = sizeof options,
        .frames = is_last ? job->frames : job_task_frames(job, work->task),
        .mode = is_last ? TW_SEQUENCE_VERIFY : TW_SEQUENCE_RESUME,
        .video = is_last ? job->video : NULL,
        .engine = engine,
        .on_event = keep_record,
        .user = work,
    };
    TaskRecord *record = &work->record;
    if (!record_write(job, work->task, record, error)) {
        return false;
    }
    shared_folders_refresh(job);
    tw_error cause;
    if (job_run_frames(job, options, &cause)) {
        record->state = RECORD_DONE;
        return record_write(job, work->task, record, error);
    }
    record->state = cause.status == TW_CANCELLED ? RECORD_STOPPED : RECORD_FAILED;
    snprintf(record->cause, sizeof record->cause, "%s%s%s", cause.file, cause.file[0] ? ": " : "",
             cause.message);
    record_write(job, work->task, record, NULL);
    if (error) {
        *error = cause;
    }
    return false;
}

bool tw_farm_work(const char *folder, int task, const tw_engine_options *engine, tw_event_callback *on_event,
                  void *user, tw_error *error)
{
    FarmJob job;
    bool ok = job_read(&job, folder, error);
    if (ok && (task < 0 || (size_t)task >= job_task_count(&job))) {
        ok = fail_in(error, folder, "the job has tasks 0 to %zu, and none is %d", job_task_count(&job) - 1,
                     task);
    }
    TaskRun work = {.job = &job,
                    .task = (size_t)task,
                    .record.state = RECORD_STARTED,
                    .on_event = on_event,
                    .user = user};
    ok = ok && do_task(&job, &work, engine, error);
    job_free(&job);
    return ok;
}
