/* The verb `farm work`: what a job's batch script runs. */
#include <limits.h>

#include <tweenray/farm.h>

#include "cli/options/shared_options.h"
#include "cli/output/progress.h"
#include "cli/output/report.h"
#include "cli/signals.h"

static tw_status run_work(const Arguments *arguments)
{
    tw_engine_options engine;
    int task = -1;
    if (!engine_options_read(arguments, &engine) ||
        !argument_integer(arguments, "--task", 0, INT_MAX, &task)) {
        return TW_BAD_INPUT;
    }
    if (task < 0) {
        return report_usage("farm work needs --task N");
    }
    Progress progress = {.style = PROGRESS_LINES};
    tw_error error;
    signals_catch();
    return tw_farm_work(arguments->operands[0], task, &engine, progress_show, &progress, &error)
               ? TW_OK
               : report_error(&error);
}

static const Option work_options[] = {
    {.name = "--task", .value = "N", .help = "the task, counted from 0"},
    {0},
};

const Verb farm_work_verb = {
    .name = "farm work",
    .operands = "JOB",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "do one task of a job here; the batch script runs this",
    .options = {work_options, engine_options},
    .run = run_work,
};
