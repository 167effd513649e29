/* The verb `farm cancel`: stops a job. */
#include "cli/verbs/farm/farm.h"

#include "cli/output/report.h"
#include <stdio.h>

static tw_status run_cancel(const Arguments *arguments)
{
    size_t count = 0;
    tw_error error;
    if (!tw_farm_cancel(farm_job_named(arguments), &count, &error)) {
        return report_error(&error);
    }
    printf("Cancelled %zu task%s\n", count, count == 1 ? "" : "s");
    return TW_OK;
}

const Verb farm_cancel_verb = {
    .name = "farm cancel",
    .operands = "[JOB]",
    .most_operands = 1,
    .summary = "stop the tasks that are running or queued",
    .details = "Finished frames stay, and \"farm retry\" takes the job up again.",
    .run = run_cancel,
};
