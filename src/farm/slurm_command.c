/* Builds and runs the command lines of Slurm's programs. */
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/child.h"
#include "base/word.h"
#include "farm/slurm.h"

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

static const char *as_one_line(Text *text)
{
    while (text->size > 0 && strchr(" \t\r\n", text->data[text->size - 1])) {
        text->data[--text->size] = '\0';
    }
    for (size_t i = 0; i < text->size; i++) {
        text->data[i] = (char)(text->data[i] == '\n' ? ' ' : text->data[i]);
    }
    return text->size > 0 ? text->data : "it gave no reason";
}

/* A user's defaults for squeue and scancel are filters, which would hide our tasks. With SBATCH_WAIT the id
 * comes only when the array has ended, and with SBATCH_ERROR the causes of failures miss our logs. */
static bool is_withheld(const SlurmCommand *command, const char *variable)
{
    static const char *const ALWAYS[] = {"SQUEUE_", "SCANCEL_", "SCONTROL_", "SBATCH_WAIT=", "SBATCH_ERROR="};
    for (size_t i = 0; i < COUNT_OF(ALWAYS); i++) {
        if (word_after(variable, ALWAYS[i])) {
            return true;
        }
    }
    return command->knows_cluster &&
           (word_after(variable, "SLURM_CLUSTERS=") || word_after(variable, "SBATCH_CLUSTERS="));
}

static bool start(Child *child, const SlurmCommand *command, tw_error *error)
{
    ARRAY(const char *) variables = {0};
    bool ok = true;
    for (char **variable = environ; ok && variable && *variable; variable++) {
        ok = is_withheld(command, *variable) || ARRAY_PUSH(&variables, *variable);
    }
    ok = ((ok && ARRAY_PUSH(&variables, NULL)) || fail_memory(error)) &&
         child_start_with(child, command->words.items, variables.items, error);
    free(variables.items);
    return ok;
}

static bool run(const SlurmCommand *command, Text *printout, tw_error *error)
{
    const char *program = command->words.items[0];
    if (!child_is_installed(program)) {
        return fail_with(error, TW_SYSTEM, "%s is not on the PATH; run this on a machine of a Slurm cluster",
                         program);
    }
    Child child;
    if (!start(&child, command, error)) {
        return false;
    }
    Text messages = {0};
    int status = child_wait(&child, printout, &messages);
    bool ok = status == 0 || fail_with(error, TW_SYSTEM, "%s failed with status %d: %s", program, status,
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
              run(command, printout, error);
    command_free(command);
    return ok;
}
