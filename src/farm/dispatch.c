/* Hands a job's tasks to Slurm. */
#include "farm/dispatch.h"

#include <string.h>

#include "farm/directives.h"
#include "farm/record.h"
#include "farm/slurm.h"

typedef struct {
    FarmJob *job;
    Dispatch dispatch;
    Text ids; /* of the arrays that are at work, each after a colon */
    size_t most_running;
    SlurmCommand changes; /* the dispatch's, as options of sbatch */
} ArraySubmitter;

/* As sbatch takes them: "0-9,12". */
static void add_indices(Text *text, tw_frames tasks, size_t offset)
{
    for (size_t first = 0, end = 0; first < tasks.count; first = end) {
        do {
            end++;
        } while (end < tasks.count && tasks.numbers[end] == tasks.numbers[end - 1] + 1);
        text_format(text, "%s%zu", first > 0 ? "," : "", (size_t)tasks.numbers[first] - offset);
        if (end - first > 1) {
            text_format(text, "-%zu", (size_t)tasks.numbers[end - 1] - offset);
        }
    }
}

/* Slurm expands a % in the folder too, even if the name is given from the working folder. A backslash turns
 * all expanding off, and with it the task's number. */
static bool add_log_option(SlurmCommand *command, const char *folder, tw_error *error)
{
    if (strchr(folder, '\\')) {
        return fail_in(
            error, folder,
            "Slurm cannot write logs under a path with a backslash; name another folder for the job");
    }
    Text escaped = {0};
    for (const char *letter = folder; *letter; letter++) {
        text_format(&escaped, "%s%c", *letter == '%' ? "%" : "", *letter);
    }
    command_add(command, "--output=%s/" JOB_LOGS "/%%A_%%a.log", escaped.failed ? "" : escaped.data);
    free(escaped.data);
    return !escaped.failed || fail_memory(error);
}

static bool build_command(ArraySubmitter *sender, tw_frames tasks, size_t offset, SlurmCommand *command,
                          tw_error *error)
{
    FarmJob *job = sender->job;
    command_add(command, "sbatch");
    const char *script = directives_add(command, job, &sender->changes, error);
    for (size_t i = 0; i < sender->changes.words.count; i++) {
        command_add(command, "%s", sender->changes.words.items[i]);
    }
    slurm_add_cluster(command, job->cluster);
    command_add(command, "--parsable");
    command_add(command, "--chdir=%s", job->folder);
    if (!script || !add_log_option(command, job->folder, error)) {
        return false;
    }
    Text indices = {0};
    add_indices(&indices, tasks, offset);
    if (sender->most_running > 0) {
        text_format(&indices, "%%%zu", sender->most_running);
    }
    command_add(command, "--array=%s", indices.failed ? "" : indices.data);
    free(indices.data);

    /* Slurm caps each array by itself, so under a cap they must take turns. */
    if (sender->ids.size > 0 && (sender->most_running > 0 || offset == job_chunk_count(job))) {
        command_add(command, "--dependency=afterany%s", sender->ids.data);
    }
    command_add(command, "%s", script);
    command_add(command, "%zu", offset);
    return !(indices.failed || sender->ids.failed) || fail_memory(error);
}

static bool note_submission(FarmJob *job, Submission submission, tw_frames tasks, tw_error *error)
{
    char *text = tw_frames_format(tasks, error);
    submission.tasks = text ? arena_text(&job->arena, text) : NULL;
    free(text);
    return ((submission.tasks && ARRAY_PUSH(&job->submissions, submission)) || fail_memory(error)) &&
           job_write(job, error);
}

static bool read_answer(FarmJob *job, char *printout, size_t *id, tw_error *error)
{
    job->may_be_queued = true;
    const char *cluster = "";
    *id = slurm_read_id(printout, &cluster);
    if (*id == 0) {
        return fail_with(
            error, TW_SYSTEM,
            "sbatch succeeded but printed no job id, so these tasks cannot be followed; look for "
            "them with squeue before you submit them again");
    }
    job->cluster = job->cluster ? job->cluster : arena_text(&job->arena, cluster);
    return job->cluster || fail_memory(error);
}

static bool send_array(ArraySubmitter *sender, tw_frames tasks, tw_error *error)
{
    Submission submission = {.offset = (size_t)tasks.numbers[0]};
    SlurmCommand command = {0};
    Text printout = {0};
    bool ok = build_command(sender, tasks, submission.offset, &command, error);
    for (size_t i = 0; ok && sender->dispatch.is_wanted && i < tasks.count; i++) {
        record_remove(sender->job, (size_t)tasks.numbers[i]);
    }
    ok = ok && slurm_run(&command, &printout, error) &&
         read_answer(sender->job, printout.data, &submission.id, error);
    command_free(&command);
    free(printout.data);
    text_format(&sender->ids, ":%zu", submission.id);
    return ok && note_submission(sender->job, submission, tasks, error);
}

static bool read_changes(ArraySubmitter *sender, tw_error *error)
{
    return slurm_add_options(&sender->changes, sender->dispatch.changes, &sender->most_running, error) &&
           (!sender->job->cluster || !directives_name_cluster(&sender->changes) ||
            fail_with(error, TW_BAD_INPUT, "a job cannot move to another cluster; submit a new one there"));
}

bool dispatch_tasks(FarmJob *job, Dispatch dispatch, tw_error *error)
{
    double *numbers = NEW(double, job_task_count(job));
    if (!numbers) {
        return fail_memory(error);
    }
    size_t count = 0;
    for (size_t task = 0; task < job_task_count(job); task++) {
        if (!dispatch.is_wanted || dispatch.is_wanted[task]) {
            numbers[count++] = (double)task;
        }
    }
    ArraySubmitter sender = {.job = job, .dispatch = dispatch, .most_running = job->most_running};
    text_add(&sender.ids, dispatch.busy_ids ? dispatch.busy_ids : "");
    double limit = count > 1 ? (double)slurm_array_limit(job->cluster) : 1;
    bool ok = read_changes(&sender, error);
    for (size_t first = 0, end = 0; ok && first < count; first = end) {
        do {
            end++;
        } while (end < count && numbers[end] - numbers[first] < limit &&
                 (size_t)numbers[end] < job_chunk_count(job));
        ok = send_array(&sender, (tw_frames){numbers + first, end - first}, error);
    }
    command_free(&sender.changes);
    free(sender.ids.data);
    free(numbers);
    return ok;
}
