/* The verb `farm status`: where a job stands. */
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "cli/output/print.h"
#include "cli/output/progress.h"
#include "cli/output/report.h"
#include "cli/verbs/farm/farm.h"

static const char *const STATE_NAMES[TW_TASK_STATES] = {
    [TW_TASK_DONE] = "done",     [TW_TASK_RUNNING] = "running", [TW_TASK_QUEUED] = "queued",
    [TW_TASK_FAILED] = "failed", [TW_TASK_MISSING] = "missing",
};

enum {
    MOST_TASKS_LISTED = 20,
    MOST_FAILED_LOOKS = 5, /* in a row: a busy controller fails one now and then */

    /* Short jobs get a quick answer, and long ones spare the controller. */
    FIRST_PAUSE_MS = 250,
    LONGEST_PAUSE_MS = 30000,

    /* How long the files of a task that succeeded may take to show. An NFS client's cache lasts a minute, and
     * only our own earlier looks can have filled it. */
    LAG_AFTER_WATCHING_MS = 65000,
    LAG_AT_FIRST_LOOK_MS = 3000
};

static void print_frames(tw_frames frames)
{
    char *text = tw_frames_format(frames, NULL);
    fputs(text ? text : "?", stdout);
    free(text);
}

static void print_task_json(const tw_farm_task *task, size_t number)
{
    printf("%s{\"task\": %zu, \"state\": \"%s\", \"frames\": \"", number > 0 ? ", " : "", number,
           STATE_NAMES[task->state]);
    print_frames(task->frames);
    printf("\", \"frames_done\": %zu, \"slurm_id\": \"%s\", \"cause\": ", task->frames_done, task->slurm_id);
    print_json_string(stdout, task->cause);
    fputs(", \"log\": ", stdout);
    print_json_string(stdout, task->log);
    putchar('}');
}

static void print_json(const tw_farm_status *status)
{
    fputs("{\"job\": ", stdout);
    print_json_string(stdout, status->folder);
    fputs(", \"output\": ", stdout);
    print_json_string(stdout, status->output);
    printf(", \"active\": %s, \"complete\": %s, \"frames\": {\"total\": %zu",
           status->is_active ? "true" : "false", status->is_complete ? "true" : "false", status->frame_count);
    for (int state = 0; state < TW_TASK_STATES; state++) {
        printf(", \"%s\": %zu", STATE_NAMES[state], status->frames[state]);
    }
    if (status->seconds_left >= 0) {
        printf("}, \"seconds_left\": %.1f, \"tasks\": [", status->seconds_left);
    } else {
        fputs("}, \"seconds_left\": null, \"tasks\": [", stdout);
    }
    for (size_t i = 0; i < status->task_count; i++) {
        print_task_json(status->tasks[i], i);
    }
    puts("]}");
}

static void print_counts(const tw_farm_status *status)
{
    printf("%zu frames", status->frame_count);
    for (int state = 0; state < TW_TASK_STATES; state++) {
        printf("%s %zu %s", state > 0 ? "," : ":", status->frames[state], STATE_NAMES[state]);
    }
    if (status->seconds_left >= 1) {
        fputs("; about ", stdout);
        print_duration(stdout, status->seconds_left);
        fputs(" left", stdout);
    }
    putchar('\n');
    fflush(stdout);
}

static void print_task(const tw_farm_task *task, size_t number)
{
    printf("task %zu (%s", number, task->frames.count > 0 ? "frames " : "the last, which verifies");
    print_frames(task->frames);
    printf("): %s", STATE_NAMES[task->state]);
    print_line(*task->cause ? ": " : "", task->cause);
    if (task->state == TW_TASK_FAILED) {
        print_line("  log: ", task->log);
    }
}

/* Lists the tasks that went wrong, the first that waits, and the last task. */
static void print_report(const tw_farm_status *status)
{
    print_line("Job: ", status->folder);
    print_line("Output: ", status->output);
    print_counts(status);
    size_t wrong = 0;
    size_t queued = 0;
    for (size_t i = 0; i < status->task_count; i++) {
        const tw_farm_task *task = status->tasks[i];
        bool is_wrong = task->state == TW_TASK_FAILED || task->state == TW_TASK_MISSING;
        if ((is_wrong && wrong++ < MOST_TASKS_LISTED) || (task->state == TW_TASK_QUEUED && queued++ == 0) ||
            task->frames.count == 0) {
            print_task(task, i);
        }
    }
    if (wrong > 0) {
        printf("%zu task%s went wrong%s; \"tweenray farm retry\" submits them again\n", wrong,
               wrong == 1 ? "" : "s", wrong > MOST_TASKS_LISTED ? ", which --json lists in full" : "");
    }
}

/* Returns the last survey, or NULL with the error. The job is fixed at the first look, in case a newer one
 * comes. */
static tw_farm_status *wait_for_end(tw_farm_status *status, bool verify, bool is_quiet, tw_error *error)
{
    long pause = FIRST_PAUSE_MS;
    long patience = status->is_active ? LAG_AFTER_WATCHING_MS : LAG_AT_FIRST_LOOK_MS;
    for (int failures = 0;
         (status->is_active || (status->may_lag && patience > 0)) && failures < MOST_FAILED_LOOKS;) {
        patience -= status->is_active ? 0 : pause;
        nanosleep(&(struct timespec){pause / 1000, pause % 1000 * 1000000}, NULL);
        pause = pause < LONGEST_PAUSE_MS ? pause + pause / 8 : LONGEST_PAUSE_MS;
        tw_farm_status *next = tw_farm_survey(status->folder, false, error);
        failures = next ? 0 : failures + 1;
        if (next && next->is_active && !is_quiet &&
            memcmp(next->frames, status->frames, sizeof next->frames) != 0) {
            print_counts(next);
        }
        if (next) {
            tw_farm_status_free(status);
            status = next;
        }
    }
    if (!status->is_active && !verify) {
        return status;
    }
    tw_farm_status *verified = status->is_active ? NULL : tw_farm_survey(status->folder, true, error);
    tw_farm_status_free(status);
    return verified;
}

tw_status farm_watch(const Arguments *arguments, const char *folder)
{
    bool is_json = argument_given(arguments, "--json");
    bool waits = argument_given(arguments, "--wait");
    bool verify = arguments->verb == &farm_status_verb && argument_given(arguments, "--verify");
    tw_error error;
    fflush(stdout);
    tw_farm_status *status = tw_farm_survey(folder, verify && !waits, &error);
    if (status && waits) {
        status = wait_for_end(status, verify, is_json, &error);
    }
    if (!status) {
        return report_error(&error);
    }
    if (is_json) {
        print_json(status);
    } else {
        print_report(status);
    }
    tw_status result = status->is_active || status->is_complete ? TW_OK : TW_DIFFERENT;
    tw_farm_status_free(status);
    return result;
}

static tw_status run_status(const Arguments *arguments)
{
    return farm_watch(arguments, farm_job_named(arguments));
}

static const Option status_options[] = {
    {.name = "--verify", .help = "read each finished frame and compare it with the scene"},
    {0},
};

const Verb farm_status_verb = {
    .name = "farm status",
    .operands = "[JOB]",
    .most_operands = 1,
    .summary = "show what is done, running, failed and missing, and the time left",
    .details =
        "JOB is the job's folder; by default the newest in out/farm. The exit status is 1 if the job has "
        "ended with work undone.",
    .options = {watch_options, status_options},
    .run = run_status,
};
