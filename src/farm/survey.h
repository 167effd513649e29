/* Where a job stands: from Slurm's queue, the tasks' records and logs, and the frames themselves. */
#ifndef FARM_SURVEY_H
#define FARM_SURVEY_H

#include "farm/job.h"
#include "farm/slurm.h"

typedef struct {
    tw_farm_task task;
    const Submission *submission; /* the latest; NULL if there is none */
    const QueueEntry *entry;      /* NULL if Slurm has forgotten it */
} TaskSurvey;

typedef struct {
    tw_farm_status status; /* first, since callers hold its address */
    Job job;
    Queue queue;
    TaskSurvey *tasks;
    double seconds_rendering; /* summed over the tasks, for `frames_rendered` */
    size_t frames_rendered;
} JobSurvey;

/* Release it with tw_farm_status_free(); NULL on failure. */
JobSurvey *survey_create(const char *folder, bool verify, tw_error *error);

/* Sets the task's state, frames done and cause. False when memory runs out. */
bool survey_judge_task(JobSurvey *survey, size_t index);

static inline bool task_is_active(const tw_farm_task *task)
{
    return task->state == TW_TASK_RUNNING || task->state == TW_TASK_QUEUED;
}

#endif
