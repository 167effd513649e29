/* Judges one task: its state, and the cause if it failed. */
#include <stdio.h>
#include <string.h>

#include "base/file.h"
#include "base/integer.h"
#include "farm/job_status.h"
#include "farm/record.h"
#include "sequence/output_name.h"

enum {
    LOG_TAIL_SIZE = 512
};

static size_t count_files(const FarmJob *job, tw_frames frames)
{
    size_t count = 0;
    Arena arena = {0};
    for (size_t i = 0; i < frames.count; i++) {
        const char *path = output_name_of_frame(&arena, job->output, (int)frames.numbers[i]);
        count += path && file_exists(path);
    }
    arena_free(&arena);
    return count;
}

/* Empty if there is none. */
static const char *last_line_of(const char *path, char tail[LOG_TAIL_SIZE])
{
    size_t size = 0;
    FILE *file = fopen(path, "re");
    if (file) {
        /* In a shorter file the seek fails, and all of it is read. */
        fseek(file, 1 - LOG_TAIL_SIZE, SEEK_END);
        size = fread(tail, 1, LOG_TAIL_SIZE - 1, file);
        fclose(file);
    }
    while (size > 0 && tail[size - 1] == '\n') {
        size--;
    }
    tail[size] = '\0';
    const char *line_break = strrchr(tail, '\n');
    return line_break ? line_break + 1 : tail;
}

/* For a task that has ended without finishing. What it said itself comes first, then its log, then Slurm. */
static void explain_end(Arena *arena, TaskStatus *job_status, const TaskRecord *record)
{
    tw_farm_task *task = &job_status->task;
    char tail[LOG_TAIL_SIZE];
    const char *words = last_line_of(task->log, tail);
    if (record->state == RECORD_FAILED) {
        words = record->cause;
    } else if (record->state != RECORD_ABSENT && !strstr(words, "error")) {
        words = record->state == RECORD_STOPPED ? "it was stopped by a signal"
                                                : "it was killed, or its node was lost";
    }
    task->state = *words || job_status->entry ? TW_TASK_FAILED : TW_TASK_MISSING;
    if (!*words) {
        words = job_status->submission ? "it never started" : "it was never submitted";
    }
    const QueueEntry *entry = job_status->entry;
    task->cause = entry ? arena_format(arena, "%s (Slurm: %s%s%s)", words, entry->state,
                                       *entry->reason ? ", " : "", entry->reason)
                        : arena_text(arena, words);
}

bool job_status_judge_task(JobStatus *job_status, size_t index)
{
    FarmJob *job = &job_status->job;
    TaskStatus *own = &job_status->tasks[index];
    tw_farm_task *task = &own->task;
    const TaskRecord record = record_read(job, index);
    job_status->seconds_rendering += record.frames_rendered > 0 ? (double)record.milliseconds / 1000 : 0;
    job_status->frames_rendered += record.frames_rendered;

    size_t files = record.frames_done > 0 ? count_files(job, task->frames) : 0;
    task->frames_done = min_size(record.frames_done, files);
    bool has_files =
        task->frames.count > 0 ? files == task->frames.count : !job->video || file_exists(job->video);
    tw_task_state in_slurm = own->entry ? slurm_task_state(own->entry->state) : TW_TASK_DONE;
    bool has_succeeded = own->entry && strcmp(own->entry->state, "COMPLETED") == 0;
    job_status->status.may_lag |= record.state == RECORD_DONE ? !has_files : has_succeeded;
    task->cause = "";
    if (record.state == RECORD_DONE) {
        task->state = has_files ? TW_TASK_DONE : TW_TASK_MISSING;
        task->cause = has_files ? "" : "it finished, but its files have gone";
    } else if (in_slurm != TW_TASK_DONE) {
        task->state = in_slurm;
        task->cause = in_slurm == TW_TASK_QUEUED ? own->entry->reason : "";
    } else {
        explain_end(&job->arena, own, &record);
    }
    return task->cause != NULL;
}
