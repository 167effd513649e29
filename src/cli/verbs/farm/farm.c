/* What the verbs of `farm` share. */
#include "cli/verbs/farm/farm.h"

#include <limits.h>

const Option slurm_options[] = {
    {.name = "--partition", .alias = "-p", .value = "NAME", .help = "the Slurm partition"},
    {.name = "--cpus", .alias = "-c", .value = "N", .help = "CPUs, and so threads, for each task"},
    {.name = "--memory", .value = "SIZE", .help = "memory for each task, such as 4G"},
    {.name = "--time", .value = "LIMIT", .help = "the time limit of each task: minutes, or such as 2:00:00"},
    {.name = "--max-running", .value = "N", .help = "run at most N tasks at once"},
    {.name = "--sbatch",
     .value = "OPTION",
     .repeats = true,
     .help = "one more option for sbatch, as in --sbatch=--account=film"},
    {0},
};

const Option watch_options[] = {
    {.name = "--wait",
     .help = "wait until no task is running or queued; the exit status is then 1 unless all is done"},
    {.name = "--json", .help = "print the job's status as JSON"},
    {0},
};

bool slurm_options_read(const Arguments *arguments, tw_slurm_options *options)
{
    WordList extra = argument_list(arguments, "--sbatch");
    *options = (tw_slurm_options){
        .size = sizeof *options,
        .partition = argument_text(arguments, "--partition"),
        .memory = argument_text(arguments, "--memory"),
        .time_limit = argument_text(arguments, "--time"),
        .extra = extra.items,
        .extra_count = extra.count,
    };
    return argument_integer(arguments, "--cpus", 1, TW_MOST_THREADS, &options->cpus) &&
           argument_integer(arguments, "--max-running", 1, INT_MAX, &options->most_running);
}

const char *farm_job_named(const Arguments *arguments)
{
    return arguments->operand_count > 0 ? arguments->operands[0] : NULL;
}

bool farm_wants_watching(const Arguments *arguments)
{
    return argument_given(arguments, "--wait") || argument_given(arguments, "--json");
}
