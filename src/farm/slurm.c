/* Talks to Slurm through its own programs. */
#include "farm/slurm.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/child.h"
#include "base/options.h"

void command_add(SlurmCommand *command, const char *format, ...)
{
    char *text = NULL;
    va_list values;
    va_start(values, format);
    int length = vasprintf(&text, format, values);
    va_end(values);
    const char *word = length >= 0 ? arena_text(&command->arena, text) : NULL;
    command->failed = command->failed || !word || !ARRAY_PUSH(&command->words, word);
    if (length >= 0) {
        free(text);
    }
}

void command_free(SlurmCommand *command)
{
    free(command->words.items);
    arena_free(&command->arena);
    *command = (SlurmCommand){0};
}

/* We set these ourselves, and find our tasks and their logs by them. */
static bool is_reserved(const char *option)
{
    static const char *const names[] = {"--array", "--output", "--error", "--chdir", "--wrap",
                                        "-a",      "-o",       "-e",      "-D"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        size_t length = strlen(names[i]);
        if (strncmp(option, names[i], length) == 0 && (length == 2 || strchr("= ", option[length]))) {
            return true;
        }
    }
    return false;
}

static bool add_extra(SlurmCommand *command, const char *option, tw_error *error)
{
    size_t name_length = strcspn(option, "=");
    if (option[0] != '-' || strcspn(option, " \t\"'\\#") < name_length) {
        return fail_with(error, TW_BAD_INPUT,
                         "write sbatch's options one at a time, as --name=value, not \"%s\"", option);
    }
    if (is_reserved(option)) {
        return fail_with(error, TW_BAD_INPUT, "sbatch's \"%.*s\" is set by the job itself", (int)name_length,
                         option);
    }
    command_add(command, "%s", option);
    return true;
}

bool slurm_add_options(SlurmCommand *command, const tw_slurm_options *options, size_t *most_running,
                       tw_error *error)
{
    tw_slurm_options chosen;
    if (!options_copy(&chosen, sizeof chosen, options, error)) {
        return false;
    }
    if (chosen.cpus < 0 || chosen.most_running < 0) {
        return fail_with(error, TW_BAD_INPUT, "the numbers of CPUs and of running tasks cannot be negative");
    }
    *most_running = chosen.most_running > 0 ? (size_t)chosen.most_running : *most_running;
    if (chosen.partition) {
        command_add(command, "--partition=%s", chosen.partition);
    }
    if (chosen.cpus > 0) {
        command_add(command, "--cpus-per-task=%d", chosen.cpus);
    }
    if (chosen.memory) {
        command_add(command, "--mem=%s", chosen.memory);
    }
    if (chosen.time_limit) {
        command_add(command, "--time=%s", chosen.time_limit);
    }
    for (size_t i = 0; i < chosen.extra_count; i++) {
        if (!add_extra(command, chosen.extra[i], error)) {
            return false;
        }
    }
    return !command->failed || fail_memory(error);
}

static const char *as_one_line(Text *text)
{
    while (text->size > 0 && isspace((unsigned char)text->data[text->size - 1])) {
        text->data[--text->size] = '\0';
    }
    for (size_t i = 0; i < text->size; i++) {
        text->data[i] = (char)(text->data[i] == '\n' ? ' ' : text->data[i]);
    }
    return text->size > 0 ? text->data : "it gave no reason";
}

static bool run_words(const char *const *words, Text *printout, tw_error *error)
{
    if (!child_is_installed(words[0])) {
        return fail_with(error, TW_SYSTEM, "%s is not on the PATH; run this on a machine of a Slurm cluster",
                         words[0]);
    }
    Child child;
    if (!child_start(&child, words, CHILD_OWN_STREAM, CHILD_OWN_STREAM, error)) {
        return false;
    }
    Text messages = {0};
    int status = child_wait(&child, printout, &messages);
    bool ok = status == 0 || fail_with(error, TW_SYSTEM, "%s failed with status %d: %s", words[0], status,
                                       as_one_line(&messages));
    free(messages.data);
    if (ok && printout) {
        text_add(printout, "");
        return !printout->failed || fail_memory(error);
    }
    return ok;
}

bool slurm_run(SlurmCommand *command, Text *printout, tw_error *error)
{
    bool ok = ((!command->failed && ARRAY_PUSH(&command->words, NULL)) || fail_memory(error)) &&
              run_words(command->words.items, printout, error);
    command_free(command);
    return ok;
}

/* The number after `name` and its equals sign, or 0. */
static size_t find_setting(const char *settings, const char *name)
{
    const char *found = settings ? strstr(settings, name) : NULL;
    const char *value = found ? found + strlen(name) : "";
    return strtoul(value + strspn(value, " ="), NULL, 10);
}

size_t slurm_array_limit(void)
{
    Text settings = {0};
    bool ok = run_words((const char *const[]){"scontrol", "show", "config", NULL}, &settings, NULL);
    size_t limit = ok ? find_setting(settings.data, "MaxArraySize") : 0;
    size_t most_tasks = ok ? find_setting(settings.data, "max_array_tasks") : 0;
    free(settings.data);
    limit = limit > 0 ? limit : SLURM_USUAL_ARRAY_LIMIT;
    return most_tasks > 0 && most_tasks < limit ? most_tasks : limit;
}

bool slurm_queue_read(SlurmQueue *queue, const char *ids, tw_error *error)
{
    *queue = (SlurmQueue){0};
    const char *const words[] = {
        "squeue", "--noheader", "--all", "--array", "--states=all", "--format=%F|%K|%T|%r",
        "--jobs", ids,          NULL};
    tw_error cause;
    if (!run_words(words, &queue->text, &cause)) {
        /* That is how squeue says that it has forgotten the only job asked for. */
        return strstr(cause.message, "Invalid job id") || fail_with(error, cause.status, "%s", cause.message);
    }
    for (char *rest = queue->text.data; rest;) {
        char *line = strsep(&rest, "\n");
        const char *id = strsep(&line, "|");
        const char *index = strsep(&line, "|");
        const char *state = strsep(&line, "|");
        const char *reason = line && strcmp(line, "None") == 0 ? "" : line;
        if (reason && !ARRAY_PUSH(&queue->entries, (QueueEntry){strtoul(id, NULL, 10),
                                                                strtoul(index, NULL, 10), state, reason})) {
            return fail_memory(error);
        }
    }
    return true;
}

void slurm_queue_free(SlurmQueue *queue)
{
    free(queue->text.data);
    free(queue->entries.items);
}

static bool is_among(const char *word, const char *const *words)
{
    while (*words && strcmp(word, *words) != 0) {
        words++;
    }
    return *words != NULL;
}

tw_task_state slurm_task_state(const char *state)
{
    static const char *const running[] = {"RUNNING",   "CONFIGURING", "COMPLETING",
                                          "SIGNALING", "STAGE_OUT",   NULL};
    static const char *const ended[] = {"COMPLETED",     "FAILED",    "CANCELLED", "TIMEOUT",
                                        "OUT_OF_MEMORY", "NODE_FAIL", "PREEMPTED", "BOOT_FAIL",
                                        "DEADLINE",      "REVOKED",   NULL};
    return is_among(state, running) ? TW_TASK_RUNNING
           : is_among(state, ended) ? TW_TASK_DONE
                                    : TW_TASK_QUEUED;
}
