/* A farm job, as its folder keeps it:
 *
 *   job.json       what to render, and which Slurm arrays were given which tasks
 *   job.sh         the batch script
 *   changed.sh     the same without the options that a later submission replaced, if one did
 *   scene/         the pack
 *   tasks/N.json   how far task N came; see farm/record.h
 *   logs/ID.log    what each attempt printed */
#ifndef FARM_JOB_H
#define FARM_JOB_H

#include <tweenray/farm.h>

#include "base/memory.h"

/* One Slurm array. Its index I runs the task `offset` + I. */
typedef struct {
    size_t id;
    size_t offset;
    const char *tasks; /* as a list of frames is written */
} Submission;

typedef struct {
    Arena arena;
    const char *folder; /* absolute */
    const char *renderer_version;
    const char *scene; /* from the folder */
    const char *output;
    const char *video;             /* may be NULL */
    const char *checkpoint_folder; /* likewise */
    bool allows_missing_textures;
    bool has_last_task;
    tw_frames frames;
    size_t chunk_size;
    size_t most_running; /* 0 for no cap */
    ARRAY(Submission) submissions;

    /* As sbatch named it: empty if it named none, and NULL before the first array or in a job of 0.2.0. */
    const char *cluster;
    bool may_be_queued; /* sbatch has accepted an array since the job was read, even if it gave no id */
} FarmJob;

#define JOBS_FOLDER "out/farm"
#define JOB_SCRIPT "job.sh"
#define JOB_CHANGED_SCRIPT "changed.sh"
#define JOB_RECORDS "tasks"
#define JOB_PACK "scene"
#define JOB_LOGS "logs"

/* A NULL folder is the newest in JOBS_FOLDER. Call job_free() whatever the result. */
bool job_read(FarmJob *job, const char *folder, tw_error *error);
bool job_write(FarmJob *job, tw_error *error);
void job_free(FarmJob *job);

/* The tasks that render. The last task, if there is one, has this number. */
size_t job_chunk_count(const FarmJob *job);
size_t job_task_count(const FarmJob *job);

/* None for the last task. */
tw_frames job_task_frames(const FarmJob *job, size_t task);

/* A path inside the job's folder; NULL when memory runs out. */
const char *job_path(FarmJob *job, const char *name);

bool job_has_this_version(const FarmJob *job);

/* Loads the pack and runs the frames that `options` give, with the job's output and checkpoints. */
bool job_run_frames(FarmJob *job, tw_sequence_options options, tw_error *error);

#endif
