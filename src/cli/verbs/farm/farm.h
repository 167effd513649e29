/* What the verbs of `farm` share. */
#ifndef CLI_VERBS_FARM_FARM_H
#define CLI_VERBS_FARM_FARM_H

#include <tweenray/farm.h>

#include "cli/options/arguments.h"

extern const Option slurm_options[];
extern const Option watch_options[]; /* --wait, --json */

bool slurm_options_read(const Arguments *arguments, tw_slurm_options *options);

/* The job that the operand names; NULL for the newest. */
const char *farm_job_named(const Arguments *arguments);

/* Prints where the job stands, with --wait once it has ended. */
tw_status farm_watch(const Arguments *arguments, const char *folder);

/* Whether the options ask for farm_watch() in place of a line of news. */
bool farm_wants_watching(const Arguments *arguments);

#endif
