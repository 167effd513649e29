/* Finds out where a job stands. */
#include "farm/survey.h"

#include <math.h>

#include "farm/record.h"

static bool assign_submission(JobSurvey *survey, const Submission *submission, tw_error *error)
{
    Job *job = &survey->job;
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
        TaskSurvey *task = &survey->tasks[(size_t)number];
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

static bool list_tasks(JobSurvey *survey, tw_error *error)
{
    Job *job = &survey->job;
    size_t count = job_task_count(job);
    const tw_farm_task **tasks = ARENA_NEW(&job->arena, const tw_farm_task *, count);
    survey->tasks = ARENA_NEW(&job->arena, TaskSurvey, count);
    if (!tasks || !survey->tasks) {
        return fail_memory(error);
    }
    survey->status = (tw_farm_status){.folder = job->folder,
                                      .output = job->output,
                                      .frame_count = job->frames.count,
                                      .task_count = count,
                                      .tasks = tasks};
    for (size_t i = 0; i < count; i++) {
        survey->tasks[i].task = (tw_farm_task){.frames = job_task_frames(job, i), .slurm_id = "", .log = ""};
        tasks[i] = &survey->tasks[i].task;
    }
    for (size_t i = 0; i < job->submissions.count; i++) {
        if (!assign_submission(survey, &job->submissions.items[i], error)) {
            return false;
        }
    }
    return true;
}

/* A finished job can be looked at long after, where there is no Slurm. */
static bool needs_queue(const JobSurvey *survey)
{
    for (size_t i = survey->status.task_count; i-- > 0;) {
        if (survey->tasks[i].submission && record_read(&survey->job, i).state != RECORD_DONE) {
            return true;
        }
    }
    return false;
}

static bool read_queue(JobSurvey *survey, tw_error *error)
{
    const Job *job = &survey->job;
    Text ids = {0};
    for (size_t i = 0; i < job->submissions.count; i++) {
        text_format(&ids, "%s%zu", i > 0 ? "," : "", job->submissions.items[i].id);
    }
    bool ok = (!ids.failed || fail_memory(error)) && slurm_queue_read(&survey->queue, ids.data, error);
    free(ids.data);
    for (size_t i = 0; ok && i < survey->queue.entries.count; i++) {
        const QueueEntry *entry = &survey->queue.entries.items[i];
        for (size_t k = 0; k < job->submissions.count; k++) {
            const Submission *submission = &job->submissions.items[k];
            size_t task = submission->offset + entry->index;
            if (submission->id == entry->id && task < survey->status.task_count &&
                survey->tasks[task].submission == submission) {
                survey->tasks[task].entry = entry;
            }
        }
    }
    return ok;
}

/* The frames of the finished tasks, as they are checked one by one. */
typedef struct {
    JobSurvey *survey;
    size_t task;
    size_t checked; /* of that task's frames */
} Audit;

static void audit_frame(void *user, const tw_event *event)
{
    Audit *audit = user;
    if (event->kind != TW_EVENT_SKIPPED && event->kind != TW_EVENT_NEEDED) {
        return;
    }
    tw_farm_task *task = &audit->survey->tasks[audit->task].task;
    while (audit->checked == task->frames.count || (audit->checked == 0 && task->state != TW_TASK_DONE)) {
        task = &audit->survey->tasks[++audit->task].task;
        audit->checked = 0;
    }
    audit->checked++;
    if (event->kind == TW_EVENT_NEEDED) {
        task->state = TW_TASK_MISSING;
        task->cause = job_has_this_version(&audit->survey->job)
                          ? "it finished, but frames have since been damaged or replaced"
                          : "it finished, but with another version of Tweenray";
        task->frames_done--;
    }
}

static bool audit_frames(JobSurvey *survey, tw_error *error)
{
    Job *job = &survey->job;
    double *numbers = ARENA_NEW(&job->arena, double, job->frames.count);
    if (!numbers) {
        return fail_memory(error);
    }
    size_t count = 0;
    for (size_t i = 0; i < survey->status.task_count; i++) {
        const tw_farm_task *task = &survey->tasks[i].task;
        for (size_t k = 0; task->state == TW_TASK_DONE && k < task->frames.count; k++) {
            numbers[count++] = task->frames.numbers[k];
        }
    }
    Audit audit = {.survey = survey};
    const tw_sequence_options options = {.size = sizeof options,
                                         .frames = {numbers, count},
                                         .mode = TW_SEQUENCE_RESUME,
                                         .dry_run = true,
                                         .on_event = audit_frame,
                                         .user = &audit};
    return count == 0 || job_run_frames(job, options, error);
}

static void sum_up(JobSurvey *survey)
{
    tw_farm_status *status = &survey->status;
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
    bool has_pace = survey->frames_rendered > 0 && status->is_active;
    status->seconds_left = has_pace ? survey->seconds_rendering / (double)survey->frames_rendered * left /
                                          fmax(1, (double)running)
                                    : -1;
}

/* The queue is read before the records: a task that ends in between then has its final record. */
static bool take_survey(JobSurvey *survey, const char *folder, bool verify, tw_error *error)
{
    if (!job_read(&survey->job, folder, error) || !list_tasks(survey, error) ||
        (needs_queue(survey) && !read_queue(survey, error))) {
        return false;
    }
    for (size_t i = 0; i < survey->status.task_count; i++) {
        if (!survey_judge_task(survey, i)) {
            return fail_memory(error);
        }
    }
    if (verify && !audit_frames(survey, error)) {
        return false;
    }
    sum_up(survey);
    return true;
}

JobSurvey *survey_create(const char *folder, bool verify, tw_error *error)
{
    JobSurvey *survey = NEW(JobSurvey, 1);
    if (!survey) {
        (void)fail_memory(error);
        return NULL;
    }
    if (!take_survey(survey, folder, verify, error)) {
        tw_farm_status_free(&survey->status);
        return NULL;
    }
    return survey;
}

tw_farm_status *tw_farm_survey(const char *folder, bool verify, tw_error *error)
{
    return (tw_farm_status *)survey_create(folder, verify, error);
}

void tw_farm_status_free(tw_farm_status *status)
{
    JobSurvey *survey = (JobSurvey *)status;
    if (survey) {
        slurm_queue_free(&survey->queue);
        job_free(&survey->job);
        free(survey);
    }
}
