/* Finds out where a job stands. */
#include "farm/job_status.h"

#include <math.h>

#include "farm/record.h"
#include "farm/shared_folders.h"

static bool assign_submission(JobStatus *job_status, const Submission *submission, tw_error *error)
{
    FarmJob *job = &job_status->job;
    tw_frames numbers;
    if (!tw_frames_parse(submission->tasks, &numbers, error)) {
        return false;
    }
    bool ok = true;
    for (size_t i = 0; ok && i < numbers.count; i++) {
        double number = numbers.numbers[i];
        if (number < (double)submission->offset || number >= (double)job_task_count(job)) {
            ok = fail_in(error, job->folder, "its job.json is damaged: there is no task %.0f", number);
            break;
        }
        TaskStatus *task = &job_status->tasks[(size_t)number];
        const char *id =
            arena_format(&job->arena, "%zu_%zu", submission->id, (size_t)number - submission->offset);
        task->submission = submission;
        task->task.slurm_id = id;
        task->task.log = id ? arena_format(&job->arena, "%s/" JOB_LOGS "/%s.log", job->folder, id) : NULL;
        ok = task->task.log || fail_memory(error);
    }
    tw_frames_free(&numbers);
    return ok;
}

static bool list_tasks(JobStatus *job_status, tw_error *error)
{
    FarmJob *job = &job_status->job;
    size_t count = job_task_count(job);
    const tw_farm_task **tasks = ARENA_NEW(&job->arena, const tw_farm_task *, count);
    job_status->tasks = ARENA_NEW(&job->arena, TaskStatus, count);
    if (!tasks || !job_status->tasks) {
        return fail_memory(error);
    }
    job_status->status = (tw_farm_status){.folder = job->folder,
                                          .output = job->output,
                                          .frame_count = job->frames.count,
                                          .task_count = count,
                                          .tasks = tasks};
    for (size_t i = 0; i < count; i++) {
        job_status->tasks[i].task =
            (tw_farm_task){.frames = job_task_frames(job, i), .slurm_id = "", .log = ""};
        tasks[i] = &job_status->tasks[i].task;
    }
    for (size_t i = 0; i < job->submissions.count; i++) {
        if (!assign_submission(job_status, &job->submissions.items[i], error)) {
            return false;
        }
    }
    return true;
}

/* A finished job can be looked at long after, where there is no Slurm. */
static bool needs_queue(const JobStatus *job_status)
{
    for (size_t i = job_status->status.task_count; i-- > 0;) {
        if (job_status->tasks[i].submission && record_read(&job_status->job, i).state != RECORD_DONE) {
            return true;
        }
    }
    return false;
}

static bool read_queue(JobStatus *job_status, tw_error *error)
{
    const FarmJob *job = &job_status->job;
    Text ids = {0};
    for (size_t i = 0; i < job->submissions.count; i++) {
        text_format(&ids, "%s%zu", i > 0 ? "," : "", job->submissions.items[i].id);
    }
    bool ok = (!ids.failed || fail_memory(error)) &&
              slurm_queue_read(&job_status->queue, job->cluster, ids.data, error);
    free(ids.data);
    for (size_t i = 0; ok && i < job_status->queue.entries.count; i++) {
        const QueueEntry *entry = &job_status->queue.entries.items[i];
        for (size_t k = 0; k < job->submissions.count; k++) {
            const Submission *submission = &job->submissions.items[k];
            size_t task = submission->offset + entry->index;
            if (submission->id == entry->id && task < job_status->status.task_count &&
                job_status->tasks[task].submission == submission) {
                job_status->tasks[task].entry = entry;
            }
        }
    }
    return ok;
}

/* The frames of the finished tasks, as they are checked one by one. */
typedef struct {
    JobStatus *job_status;
    size_t task;
    size_t checked; /* of that task's frames */
} FrameVerification;

static void audit_frame(void *user, const tw_event *event)
{
    FrameVerification *audit = user;
    if (event->kind != TW_EVENT_SKIPPED && event->kind != TW_EVENT_NEEDED) {
        return;
    }
    tw_farm_task *task = &audit->job_status->tasks[audit->task].task;
    while (audit->checked == task->frames.count || (audit->checked == 0 && task->state != TW_TASK_DONE)) {
        task = &audit->job_status->tasks[++audit->task].task;
        audit->checked = 0;
    }
    audit->checked++;
    if (event->kind == TW_EVENT_NEEDED) {
        task->state = TW_TASK_MISSING;
        task->cause = job_has_this_version(&audit->job_status->job)
                          ? "it finished, but frames have since been damaged or replaced"
                          : "it finished, but with another version of Tweenray";
        task->frames_done--;
    }
}

static bool audit_frames(JobStatus *job_status, tw_error *error)
{
    FarmJob *job = &job_status->job;
    double *numbers = ARENA_NEW(&job->arena, double, job->frames.count);
    if (!numbers) {
        return fail_memory(error);
    }
    size_t count = 0;
    for (size_t i = 0; i < job_status->status.task_count; i++) {
        const tw_farm_task *task = &job_status->tasks[i].task;
        for (size_t k = 0; task->state == TW_TASK_DONE && k < task->frames.count; k++) {
            numbers[count++] = task->frames.numbers[k];
        }
    }
    FrameVerification audit = {.job_status = job_status};
    const tw_sequence_options options = {.size = sizeof options,
                                         .frames = {numbers, count},
                                         .mode = TW_SEQUENCE_RESUME,
                                         .dry_run = true,
                                         .on_event = audit_frame,
                                         .user = &audit};
    return count == 0 || job_run_frames(job, options, error);
}

static void sum_up(JobStatus *job_status)
{
    tw_farm_status *status = &job_status->status;
    size_t running = 0;
    status->is_complete = true;
    for (size_t i = 0; i < status->task_count; i++) {
        const tw_farm_task *task = status->tasks[i];
        status->frames[TW_TASK_DONE] += task->frames_done;
        status->frames[task->state] += task->frames.count - task->frames_done;
        status->is_active = status->is_active || task_is_active(task);
        status->is_complete = status->is_complete && task->state == TW_TASK_DONE;
        running += task->state == TW_TASK_RUNNING;
    }
    double left = (double)(status->frames[TW_TASK_RUNNING] + status->frames[TW_TASK_QUEUED]);
    bool has_pace = job_status->frames_rendered > 0 && status->is_active;
    status->seconds_left = has_pace ? job_status->seconds_rendering / (double)job_status->frames_rendered *
                                          left / fmax(1, (double)running)
                                    : -1;
}

/* The queue is read before the records: a task that ends in between then has its final record. */
static bool take_job_status(JobStatus *job_status, const char *folder, bool verify, tw_error *error)
{
    if (!job_read(&job_status->job, folder, error) || !list_tasks(job_status, error) ||
        (needs_queue(job_status) && !read_queue(job_status, error))) {
        return false;
    }
    shared_folders_refresh(&job_status->job);
    for (size_t i = 0; i < job_status->status.task_count; i++) {
        if (!job_status_judge_task(job_status, i)) {
            return fail_memory(error);
        }
    }
    if (verify && !audit_frames(job_status, error)) {
        return false;
    }
    sum_up(job_status);
    return true;
}

JobStatus *job_status_create(const char *folder, bool verify, tw_error *error)
{
    JobStatus *job_status = NEW(JobStatus, 1);
    if (!job_status) {
        (void)fail_memory(error);
        return NULL;
    }
    if (!take_job_status(job_status, folder, verify, error)) {
        tw_farm_status_free(&job_status->status);
        return NULL;
    }
    return job_status;
}

tw_farm_status *tw_farm_survey(const char *folder, bool verify, tw_error *error)
{
    return (tw_farm_status *)job_status_create(folder, verify, error);
}

void tw_farm_status_free(tw_farm_status *status)
{
    JobStatus *job_status = (JobStatus *)status;
    if (job_status) {
        slurm_queue_free(&job_status->queue);
        job_free(&job_status->job);
        free(job_status);
    }
}
