/* Talks to Slurm through its own programs. No shell is involved. */
#ifndef FARM_SLURM_H
#define FARM_SLURM_H

#include <tweenray/farm.h>

#include "base/memory.h"
#include "base/text.h"

enum {
    SLURM_USUAL_ARRAY_LIMIT = 1001
};

/* A command line as it is built. Empty when zeroed. After a failed allocation it ignores additions. */
typedef struct {
    Arena arena;
    ARRAY(const char *) words;
    bool knows_cluster; /* so the environment's choice of one is withheld */
    bool failed;
} SlurmCommand;

void command_add(SlurmCommand *command, const char *format, ...) PRINTF_LIKE(2, 3);
void command_free(SlurmCommand *command);

/* Aims any of Slurm's programs at a job's cluster; see FarmJob.cluster. */
void slurm_add_cluster(SlurmCommand *command, const char *cluster);

/* Whether an option, with or without its value, has one of these names. The list ends in NULL. */
bool slurm_option_is_among(const char *option, const char *const *names);

/* Checks a caller's options, which may be NULL, and adds them as options of sbatch; but for the cap on
 * running tasks, which is a part of --array. */
bool slurm_add_options(SlurmCommand *command, const tw_slurm_options *options, size_t *most_running,
                       tw_error *error);

/* Runs the command and frees it. `printout` may be NULL. A failure carries the program's own words. The
 * variables of the environment that would mislead us are withheld from it. */
bool slurm_run(SlurmCommand *command, Text *printout, tw_error *error);

/* Finds the array's id in what sbatch printed, among any banners of the site; 0 if there is none. `cluster`
 * then points into `printout`, which is changed. */
size_t slurm_read_id(char *printout, const char **cluster);

/* Every index of an array must be below this. Slurm's default if the site does not say. */
size_t slurm_array_limit(const char *cluster);

/* One element of an array that Slurm still remembers. The texts are squeue's, such as "TIMEOUT". */
typedef struct {
    size_t id;
    size_t index;
    const char *state;
    const char *reason; /* may be empty */
} QueueEntry;

typedef struct {
    Text text;
    ARRAY(QueueEntry) entries;
} SlurmQueue;

/* `ids` has commas between them. Call slurm_queue_free() whatever the result. */
bool slurm_queue_read(SlurmQueue *queue, const char *cluster, const char *ids, tw_error *error);
void slurm_queue_free(SlurmQueue *queue);

/* Running, queued, or TW_TASK_DONE for any kind of end. */
tw_task_state slurm_task_state(const char *state);

#endif
