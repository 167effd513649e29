/* The verb `farm retry`: submits again what went wrong. */
#include "cli/verbs/farm/farm.h"

#include "cli/output/report.h"
#include <stdio.h>

static tw_status run_retry(const Arguments *arguments)
{
    tw_slurm_options changes;
    if (!slurm_options_read(arguments, &changes)) {
        return TW_BAD_INPUT;
    }
    size_t count = 0;
    tw_error error;
    if (!tw_farm_retry(farm_job_named(arguments), &changes, &count, &error)) {
        return report_error(&error);
    }
    if (!argument_given(arguments, "--json")) {
        printf("Submitted %zu task%s again\n", count, count == 1 ? "" : "s");
    }
    return farm_wants_watching(arguments) ? farm_watch(arguments, farm_job_named(arguments)) : TW_OK;
}

const Verb farm_retry_verb = {
    .name = "farm retry",
    .operands = "[JOB]",
    .most_operands = 1,
    .summary = "submit again the tasks that failed, or whose frames are not current",
    .details =
        "Finished frames are kept. Slurm's options replace those of the job for these tasks, as after a "
        "task ran out of time or memory.",
    .options = {slurm_options, watch_options},
    .run = run_retry,
};
