/* Packing a scene into one folder, and rendering it on a Slurm cluster.
 *
 * A job is a folder on storage that all nodes share. It holds a pack of the scene as it was when submitted,
 * the batch script, and a record and a log for each task. A task renders one run of frames and always
 * resumes, so it can be killed and started again at any time. The functions run sbatch, squeue, scancel and
 * scontrol from the PATH. Every `error` may be NULL. */
#ifndef TWEENRAY_FARM_H
#define TWEENRAY_FARM_H

#include <tweenray/sequence.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Copies every file that the scene was loaded from into `folder`, which must be empty or absent, and can then
 * be moved anywhere. `load` are the options that it was loaded with, or NULL: their overrides go into the
 * pack. Returns the path of the pack's scene, to be released with free(), or NULL on failure. */
TW_API char *tw_pack(const tw_scene *scene, const tw_load_options *load, const char *folder, tw_error *error);

/* What to ask of Slurm for each task. Zero or NULL leaves the choice to the site. */
typedef struct tw_slurm_options {
    size_t size;
    const char *partition;
    int cpus;               /* the task uses as many threads */
    const char *memory;     /* as sbatch's --mem, such as "4G" */
    const char *time_limit; /* as sbatch's --time, such as "30" or "2:00:00" */
    int most_running;       /* tasks at once */

    /* More options for sbatch, one each, such as "--account=film". */
    const char *const *extra;
    size_t extra_count;
} tw_slurm_options;

typedef struct tw_farm_options {
    size_t size;
    const char *program; /* required: the tweenray program, as the nodes see it */
    const char *folder;  /* for the job: empty or absent. NULL for a new "out/farm/SCENE-N" */
    const char *name;    /* in Slurm's queue; NULL for the scene's */

    const char *output; /* as in tw_sequence_options, but frames are always written */
    tw_frames frames;   /* none for the scene's range */
    int chunk_size;     /* frames in a task; 0 for 10, or more if that would make over 1,000 tasks */

    /* Either adds a last task that checks every frame. It then encodes the video, if one is named. */
    bool verify;
    const char *video;

    const tw_engine_options *engine; /* the tasks' threads, instruction set and checkpoints; may be NULL */
    const tw_load_options *load;     /* those that the scene was loaded with; may be NULL */
    const tw_slurm_options *slurm;   /* may be NULL */
} tw_farm_options;

/* The batch script that tw_farm_submit() would send. Writes nothing, and needs no Slurm. Release it with
 * free(); NULL on failure. */
TW_API char *tw_farm_script(const tw_scene *scene, const tw_farm_options *options, tw_error *error);

/* Makes the job's folder and submits its tasks, as several arrays if the site limits their size. Returns the
 * folder, to be released with free(), or NULL on failure. */
TW_API char *tw_farm_submit(const tw_scene *scene, const tw_farm_options *options, tw_error *error);

typedef enum tw_task_state {
    TW_TASK_DONE = 0,
    TW_TASK_RUNNING = 1,
    TW_TASK_QUEUED = 2,
    TW_TASK_FAILED = 3,
    TW_TASK_MISSING = 4 /* Slurm no longer has it, and it left no word; or its files have gone since */
} tw_task_state;

#define TW_TASK_STATES 5

/* Later versions may add fields at the end of these two. */
typedef struct tw_farm_task {
    tw_task_state state;
    tw_frames frames; /* none for the last task, which verifies */
    size_t frames_done;
    const char *slurm_id; /* such as "812_3"; empty if it was never submitted */
    const char *cause;    /* why it failed, is missing or waits; otherwise empty */
    const char *log;      /* the path; empty if it was never submitted */
} tw_farm_task;

typedef struct tw_farm_status {
    const char *folder;
    const char *output;
    size_t frame_count;
    size_t frames[TW_TASK_STATES]; /* by state; one that is not done counts under its task's */
    size_t task_count;
    const tw_farm_task *const *tasks;
    bool is_active;      /* a task is running or queued */
    bool is_complete;    /* every task is done */
    double seconds_left; /* an estimate; negative while there is none */

    /* A task succeeded, but its files are not to be seen. They may have been deleted, or a network file
     * system may show them within a minute. */
    bool may_lag;
} tw_farm_status;

/* In the next three, a NULL `folder` stands for the newest job in "out/farm". */

/* With `verify`, reads each finished frame and compares it with the scene; without, only sees that it exists.
 * Returns NULL on failure. */
TW_API tw_farm_status *tw_farm_survey(const char *folder, bool verify, tw_error *error);

/* NULL is allowed. */
TW_API void tw_farm_status_free(tw_farm_status *status);

/* Submits again each task that failed, or whose frames are missing, damaged or stale, and sets `count` to how
 * many. `changes` may be NULL; what it sets replaces the job's own choices for these tasks. A job of
 * another version becomes one of this, and keeps the frames that this would draw alike. */
TW_API bool tw_farm_retry(const char *folder, const tw_slurm_options *changes, size_t *count,
                          tw_error *error);

/* Stops the tasks that are running or queued, and sets `count` to how many. Finished frames stay. */
TW_API bool tw_farm_cancel(const char *folder, size_t *count, tw_error *error);

/* What a node runs: does task number `task`, from 0, and keeps its record. `engine` and `on_event` may be
 * NULL. */
TW_API bool tw_farm_work(const char *folder, int task, const tw_engine_options *engine,
                         tw_event_callback *on_event, void *user, tw_error *error);

#ifdef __cplusplus
}
#endif

#endif
