/* What a task says of itself. Slurm forgets a task minutes after its end, and many sites keep no accounts. */
#ifndef FARM_RECORD_H
#define FARM_RECORD_H

#include "farm/job.h"

typedef enum {
    RECORD_ABSENT,
    RECORD_STARTED,
    RECORD_DONE,
    RECORD_STOPPED, /* by a signal */
    RECORD_FAILED
} TaskRecordState;

typedef struct {
    TaskRecordState state;
    size_t frames_done;
    size_t frames_rendered; /* in this attempt, which took `milliseconds` so far */
    size_t milliseconds;
    char cause[2 * TW_ERROR_TEXT_SIZE + 2];
} TaskRecord;

/* One that cannot be read counts as absent. */
TaskRecord record_read(const FarmJob *job, size_t task);
bool record_write(const FarmJob *job, size_t task, const TaskRecord *record, tw_error *error);
void record_remove(const FarmJob *job, size_t task);

#endif
