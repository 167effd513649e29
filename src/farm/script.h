/* The batch script of a job. */
#ifndef FARM_SCRIPT_H
#define FARM_SCRIPT_H

#include "farm/job.h"

/* Also sets the job's cap on running tasks. Release it with free(); NULL on failure. */
char *script_make(FarmJob *job, const char *name, const char *program, const tw_engine_options *engine,
                  const tw_slurm_options *options, tw_error *error);

#endif
