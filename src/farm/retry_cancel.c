/* Retrying and cancelling a job's tasks. */
#include "farm/dispatch.h"
#include "farm/job_status.h"

/* Whether any of the first `task_count` tasks is running or queued in this array. */
static bool is_busy(const JobStatus *job_status, const Submission *submission, size_t task_count)
{
    for (size_t i = submission->offset; i < task_count; i++) {
        if (job_status->tasks[i].submission == submission && task_is_active(&job_status->tasks[i].task)) {
            return true;
        }
    }
    return false;
}

/* The last task waits for the arrays of its own time, so one that is queued must give way to a new one. */
static bool renew_last_task(const JobStatus *job_status, tw_error *error)
{
    const TaskStatus *last = &job_status->tasks[job_status->status.task_count - 1];
    if (!task_is_active(&last->task)) {
        return true;
    }
    SlurmCommand command = {0};
    command_add(&command, "scancel");
    slurm_add_cluster(&command, job_status->job.cluster);
    command_add(&command, "%zu", last->submission->id);
    return slurm_run(&command, NULL, error);
}

/* Before any task starts, since a task refuses a job of another version. */
static bool take_over(FarmJob *job, tw_error *error)
{
    if (job_has_this_version(job)) {
        return true;
    }
    job->renderer_version = tw_version();
    return job_write(job, error);
}

static bool retry(JobStatus *job_status, const tw_slurm_options *changes, size_t *count, tw_error *error)
{
    FarmJob *job = &job_status->job;
    bool *is_wanted = ARENA_NEW(&job->arena, bool, job_status->status.task_count);
    if (!is_wanted) {
        return fail_memory(error);
    }
    for (size_t i = 0; i < job_status->status.task_count; i++) {
        tw_task_state state = job_status->tasks[i].task.state;
        bool is_last = i == job_chunk_count(job);
        is_wanted[i] = state == TW_TASK_FAILED || state == TW_TASK_MISSING || (is_last && *count > 0);
        *count += is_wanted[i];
    }
    if (*count == 0) {
        return true;
    }
    Text busy = {0};
    for (size_t i = 0; i < job->submissions.count; i++) {
        if (is_busy(job_status, &job->submissions.items[i], job_chunk_count(job))) {
            text_format(&busy, ":%zu", job->submissions.items[i].id);
        }
    }
    bool ok = (!busy.failed || fail_memory(error)) && take_over(job, error) &&
              (!job->has_last_task || renew_last_task(job_status, error)) &&
              dispatch_tasks(job, (Dispatch){is_wanted, busy.data, changes}, error);
    free(busy.data);
    return ok;
}

bool tw_farm_retry(const char *folder, const tw_slurm_options *changes, size_t *count, tw_error *error)
{
    *count = 0;
    JobStatus *job_status = job_status_create(folder, true, error);
    bool ok = job_status && retry(job_status, changes, count, error);
    tw_farm_status_free((tw_farm_status *)job_status);
    return ok;
}

bool tw_farm_cancel(const char *folder, size_t *count, tw_error *error)
{
    *count = 0;
    JobStatus *job_status = job_status_create(folder, false, error);
    if (!job_status) {
        return false;
    }
    for (size_t i = 0; i < job_status->status.task_count; i++) {
        *count += task_is_active(&job_status->tasks[i].task);
    }
    SlurmCommand command = {0};
    command_add(&command, "scancel");
    slurm_add_cluster(&command, job_status->job.cluster);
    /* Newest first, or the end of one array would start those that wait for it. */
    for (size_t i = job_status->job.submissions.count; i-- > 0;) {
        const Submission *submission = &job_status->job.submissions.items[i];
        if (is_busy(job_status, submission, job_status->status.task_count)) {
            command_add(&command, "%zu", submission->id);
        }
    }
    bool ok = *count == 0 || slurm_run(&command, NULL, error);
    command_free(&command);
    tw_farm_status_free(&job_status->status);
    return ok;
}
