/* The #SBATCH lines of a job's script, as options for sbatch's command line. */
#include "farm/directives.h"

#include <string.h>

#include "base/file.h"
#include "base/word.h"

#define BLANKS " \t\r"

static const char *const MEMORY_OPTIONS[] = {"--mem", "--mem-per-cpu", "--mem-per-gpu", NULL};
static const char *const CPU_OPTIONS[] = {"--cpus-per-task", "-c", "--cpus-per-gpu", NULL};
static const char *const CLUSTER_OPTIONS[] = {"--clusters", "--cluster", "-M", NULL};

static bool has_any(const SlurmCommand *options, const char *const *names)
{
    for (size_t i = 0; i < options->words.count; i++) {
        if (slurm_option_is_among(options->words.items[i], names)) {
            return true;
        }
    }
    return false;
}

bool directives_name_cluster(const SlurmCommand *options)
{
    return has_any(options, CLUSTER_OPTIONS);
}

/* sbatch takes one option of each of these groups. A job stays on the cluster that took its first array. */
static bool is_replaced(const SlurmCommand *line, const FarmJob *job, const SlurmCommand *changes)
{
    return (has_any(line, MEMORY_OPTIONS) && has_any(changes, MEMORY_OPTIONS)) ||
           (has_any(line, CPU_OPTIONS) && has_any(changes, CPU_OPTIONS)) ||
           (job->cluster && has_any(line, CLUSTER_OPTIONS));
}

/* Takes the quotes and backslashes out of the word at `text`, in place. Returns what follows the word. */
static char *unquote_word(char *text)
{
    char *end = text;
    char quote = '\0';
    for (; *text && (quote || !strchr(BLANKS "#", *text)); text++) {
        if (*text == '\\' && text[1]) {
            *end++ = *++text;
        } else if (quote ? *text == quote : *text == '"' || *text == '\'') {
            quote = (char)(quote ? '\0' : *text);
        } else {
            *end++ = *text;
        }
    }
    bool is_last = !*text || *text == '#';
    *end = '\0';
    return is_last ? end : text + 1;
}

/* As sbatch splits a line, since the script may have been edited by hand. */
static void split_line(const char *line, SlurmCommand *words)
{
    char *rest = arena_text(&words->arena, line);
    words->failed = !rest;
    while (rest && *(rest += strspn(rest, BLANKS)) && *rest != '#') {
        const char *word = rest;
        rest = unquote_word(rest);
        command_add(words, "%s", word);
    }
}

/* False if the line is to be left out of the script. */
static bool add_line(SlurmCommand *command, const char *line, const FarmJob *job, const SlurmCommand *changes)
{
    const char *options = word_after(line, "#SBATCH");
    if (!options) {
        return true;
    }
    SlurmCommand words = {0};
    split_line(options, &words);
    bool is_kept = !is_replaced(&words, job, changes);
    for (size_t i = 0; is_kept && i < words.words.count; i++) {
        /* Each array gets its own indices. */
        if (!word_after(words.words.items[i], "--array=")) {
            command_add(command, "%s", words.words.items[i]);
        }
    }
    command->failed = command->failed || words.failed;
    command_free(&words);
    return is_kept;
}

const char *directives_add(SlurmCommand *command, FarmJob *job, const SlurmCommand *changes, tw_error *error)
{
    const char *path = job_path(job, JOB_SCRIPT);
    Bytes file;
    if (!(path || fail_memory(error)) || !file_read(path, &file, error)) {
        return NULL;
    }
    Text script = {0};
    Text kept = {0};
    text_add_bytes(&script, file.data, file.size);
    free(file.data);
    bool is_whole = true;
    bool is_header = true; /* sbatch reads no further than the first command */
    for (char *rest = script.data; rest;) {
        const char *line = strsep(&rest, "\n");
        is_header = is_header && strchr("#", line[strspn(line, BLANKS)]);
        if (!is_header || add_line(command, line, job, changes)) {
            text_format(&kept, "%s%s", line, rest ? "\n" : "");
        } else {
            is_whole = false;
        }
    }
    path = is_whole ? path : job_path(job, JOB_CHANGED_SCRIPT);
    bool ok = ((path && !script.failed && !kept.failed) || fail_memory(error)) &&
              (is_whole || file_write(path, kept.data, kept.size, error));
    free(script.data);
    free(kept.data);
    return ok ? path : NULL;
}
