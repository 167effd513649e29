/* Hands a job's tasks to Slurm, as arrays within the site's limit. */
#ifndef FARM_DISPATCH_H
#define FARM_DISPATCH_H

#include "farm/job.h"

typedef struct {
    const bool *is_wanted;           /* for each task; NULL for all */
    const char *busy_ids;            /* arrays that are still at work, each after a colon; may be NULL */
    const tw_slurm_options *changes; /* to the script's own; may be NULL */
} Dispatch;

/* Notes each array in the job's file as soon as Slurm has it. The last task waits for all the others. */
bool dispatch_tasks(FarmJob *job, Dispatch dispatch, tw_error *error);

#endif
