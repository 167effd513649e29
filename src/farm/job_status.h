/* Where a job stands: from Slurm's queue, the tasks' records and logs, and the frames themselves. */
#ifndef FARM_JOB_STATUS_H
#define FARM_JOB_STATUS_H

#include "farm/job.h"
#include "farm/slurm.h"

typedef struct {
    tw_farm_task task;
    const Submission *submission; /* the latest; NULL if there is none */
    const QueueEntry *entry;      /* NULL if Slurm has forgotten it */
} TaskStatus;

typedef struct {
    tw_farm_status status; /* first, since callers hold its address */
    FarmJob job;
    SlurmQueue queue;
    TaskStatus *tasks;
    double seconds_rendering; /* summed over the tasks, for `frames_rendered` */
    size_t frames_rendered;
} JobStatus;

/* Release it with tw_farm_status_free(); NULL on failure. */
JobStatus *job_status_create(const char *folder, bool verify, tw_error *error);

/* Sets the task's state, frames done and cause. False when memory runs out. */
bool job_status_judge_task(JobStatus *job_status, size_t index);

static inline bool task_is_active(const tw_farm_task *task)
{
    return task->state == TW_TASK_RUNNING || task->state == TW_TASK_QUEUED;
}

#endif
