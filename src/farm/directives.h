/* The #SBATCH lines of a job's script, as options for sbatch's command line. Only there do they win over
 * SBATCH_PARTITION and the other variables of the user's environment. */
#ifndef FARM_DIRECTIVES_H
#define FARM_DIRECTIVES_H

#include "farm/job.h"
#include "farm/slurm.h"

/* Adds the job's options to `command`, but for those that `changes` replace and that sbatch would refuse
 * beside them. Returns the path of the script to submit, which lacks those too; NULL on failure. */
const char *directives_add(SlurmCommand *command, FarmJob *job, const SlurmCommand *changes, tw_error *error);

/* Whether any of the options chooses a cluster. */
bool directives_name_cluster(const SlurmCommand *options);

#endif
