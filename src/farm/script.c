/* The batch script of a job. Paths appear only in single quotes. */
#include "farm/script.h"

#include <ctype.h>
#include <string.h>

#include "farm/slurm.h"

static void add_shell_word(Text *text, const char *word)
{
    text_add(text, "'");
    for (; *word; word++) {
        if (*word == '\'') {
            text_add(text, "'\\''");
        } else {
            text_add_bytes(text, word, 1);
        }
    }
    text_add(text, "'");
}

/* sbatch splits its lines at spaces, and knows double quotes and backslashes. */
static bool add_directive(Text *text, const char *option, tw_error *error)
{
    size_t name_length = strcspn(option, "=") + (strchr(option, '=') != NULL);
    const char *value = option + name_length;
    const char *quote = strpbrk(value, " \"'\\#") ? "\"" : "";
    for (const char *letter = option; *letter; letter++) {
        if (iscntrl((unsigned char)*letter)) {
            return fail_with(error, TW_BAD_INPUT,
                             "an option for sbatch holds a line break or another control character");
        }
    }
    text_format(text, "#SBATCH %.*s%s", (int)name_length, option, quote);
    for (; *value; value++) {
        text_format(text, "%s%c", *value == '"' || *value == '\\' ? "\\" : "", *value);
    }
    text_format(text, "%s\n", quote);
    return true;
}

static bool add_directives(Text *text, FarmJob *job, const char *name, const tw_slurm_options *options,
                           tw_error *error)
{
    SlurmCommand command = {0};
    command_add(&command, "--job-name=%s", name);
    command_add(&command, "--open-mode=append");
    command_add(&command, "--requeue");
    command_add(&command, "--ntasks=1");
    bool ok = slurm_add_options(&command, options, &job->most_running, error);
    text_format(text, "#SBATCH --array=0-%zu", job_chunk_count(job) - 1);
    if (job->most_running > 0) {
        text_format(text, "%%%zu", job->most_running);
    }
    text_add(text, "\n");
    for (size_t i = 0; ok && i < command.words.count; i++) {
        ok = add_directive(text, command.words.items[i], error);
    }
    command_free(&command);
    return ok;
}

static void add_engine_options(Text *text, const tw_engine_options *engine)
{
    if (engine->threads > 0) {
        text_format(text, " --threads %d", engine->threads);
    }
    if (engine->isa == TW_ISA_BASE || engine->isa == TW_ISA_AVX2) {
        text_add(text, engine->isa == TW_ISA_BASE ? " --isa sse2" : " --isa avx2");
    }
}

char *script_make(FarmJob *job, const char *name, const char *program, const tw_engine_options *engine,
                  const tw_slurm_options *options, tw_error *error)
{
    Text text = {0};
    text_add(&text, "#!/bin/sh\n");
    bool ok = add_directives(&text, job, name, options, error);
    text_format(&text,
                "\n# %zu frames, %zu to a task. sbatch is also given the folder, the logs and the indices.\n"
                "# Where the site limits arrays, there are several, and $1 is each one's first task.\nexec ",
                job->frames.count, job->chunk_size);
    add_shell_word(&text, program);
    text_add(&text, " farm work ");
    add_shell_word(&text, job->folder);
    text_add(&text, " --task \"$((${1:-0} + SLURM_ARRAY_TASK_ID))\"");
    add_engine_options(&text, engine);
    text_add(&text, "\n");
    if (!ok || (text.failed && !fail_memory(error))) {
        free(text.data);
        return NULL;
    }
    return text.data;
}
