/* Talks to Slurm through its own programs. */
#include "farm/slurm.h"

#include <string.h>

#include "base/options.h"
#include "base/word.h"

#define DIGITS "0123456789"

bool slurm_option_is_among(const char *option, const char *const *names)
{
    for (; *names; names++) {
        const char *rest = word_after(option, *names);
        if (rest && (strlen(*names) == 2 || strchr("= ", *rest))) {
            return true;
        }
    }
    return false;
}

/* We set these ourselves, and find our tasks and their logs by them. */
static bool is_reserved(const char *option)
{
    static const char *const names[] = {"--array", "--output", "--error", "--chdir", "--wrap",
                                        "-a",      "-o",       "-e",      "-D",      NULL};
    return slurm_option_is_among(option, names);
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

/* A line without its leading blanks and the terminal's colour codes, which a banner may leave before it. */
static char *skip_decoration(char *line)
{
    line += strspn(line, " \t");
    while (line[0] == '\033' && line[1] == '[') {
        line += 2 + strspn(line + 2, DIGITS ";");
        line += *line != '\0';
    }
    return line;
}

/* "812", "812;west" or, from a wrapper that drops --parsable, "Submitted batch job 812 on cluster west". */
static size_t read_id_line(char *line, const char **cluster)
{
    line = skip_decoration(line);
    const char *spelled = word_after(line, "Submitted batch job ");
    char *digits = spelled ? line + (spelled - line) : line;
    char *end = digits + strspn(digits, DIGITS);
    const char *named = word_after(end, spelled ? " on cluster " : ";");
    char *name = named ? end + (named - end) : end;
    char *rest = named ? name + strcspn(name, " \t") : end;
    if (end == digits || rest[strspn(rest, " \t")]) {
        return 0;
    }
    *rest = '\0';
    *cluster = name;
    return strtoul(digits, NULL, 10);
}

size_t slurm_read_id(char *printout, const char **cluster)
{
    size_t id = 0;
    while (printout) {
        size_t found = read_id_line(strsep(&printout, "\r\n"), cluster);
        id = found > 0 ? found : id;
    }
    return id;
}

/* Runs scontrol, and frees the command. NULL if the site does not say; otherwise free it. */
static char *read_settings(SlurmCommand *scontrol)
{
    Text settings = {0};
    command_add(scontrol, "show");
    command_add(scontrol, "config");
    if (!slurm_run(scontrol, &settings, NULL)) {
        free(settings.data);
        return NULL;
    }
    return settings.data;
}

/* What follows `name` and its equals sign, or "". */
static const char *find_setting(const char *settings, const char *name)
{
    const char *found = settings ? strstr(settings, name) : NULL;
    const char *value = found ? found + strlen(name) : "";
    return value + strspn(value, " =");
}

static bool is_local(const char *cluster)
{
    SlurmCommand scontrol = {.knows_cluster = true};
    command_add(&scontrol, "scontrol");
    char *settings = read_settings(&scontrol);
    const char *name = find_setting(settings, "ClusterName");
    bool is_same = word_is(name, strcspn(name, " \r\n"), cluster);
    free(settings);
    return is_same;
}

/* --clusters needs Slurm's database, which a site with one cluster may lack. */
void slurm_add_cluster(SlurmCommand *command, const char *cluster)
{
    command->knows_cluster = cluster != NULL;
    if (cluster && *cluster && !is_local(cluster)) {
        command_add(command, "--clusters=%s", cluster);
    }
}

size_t slurm_array_limit(const char *cluster)
{
    SlurmCommand scontrol = {0};
    command_add(&scontrol, "scontrol");
    slurm_add_cluster(&scontrol, cluster);
    char *settings = read_settings(&scontrol);
    size_t limit = strtoul(find_setting(settings, "MaxArraySize"), NULL, 10);
    size_t most_tasks = strtoul(find_setting(settings, "max_array_tasks"), NULL, 10);
    free(settings);
    limit = limit > 0 ? limit : SLURM_USUAL_ARRAY_LIMIT;
    return most_tasks > 0 && most_tasks < limit ? most_tasks : limit;
}

bool slurm_queue_read(SlurmQueue *queue, const char *cluster, const char *ids, tw_error *error)
{
    *queue = (SlurmQueue){0};
    const char *const words[] = {"squeue",       "--noheader",           "--all",  "--array",
                                 "--states=all", "--format=%F|%K|%T|%r", "--jobs", ids};
    SlurmCommand squeue = {0};
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        command_add(&squeue, "%s", words[i]);
    }
    slurm_add_cluster(&squeue, cluster);
    tw_error cause;
    if (!slurm_run(&squeue, &queue->text, &cause)) {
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
