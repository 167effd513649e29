/* Chooses how a run is shown. */
#include "cli/output/progress.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/output/print.h"

const Option progress_options[] = {
    {.name = "--progress",
     .value = "bar|lines|json|blender|none",
     .help = "how to report; json gives one event a line. Default: a bar on a terminal, otherwise lines"},
    {.name = "--quiet", .alias = "-q", .help = "the same as --progress none"},
    {.name = "--stats", .help = "print the time of each stage, rays per second and peak memory"},
    {0},
};

ProgressStyle progress_usual_style(void)
{
    const char *terminal = getenv("TERM");
    return isatty(STDOUT_FILENO) && !(terminal && strcmp(terminal, "dumb") == 0) ? PROGRESS_BAR
                                                                                 : PROGRESS_LINES;
}

bool progress_options_read(const Arguments *arguments, Progress *progress)
{
    int style = argument_given(arguments, "--quiet") ? PROGRESS_NONE : (int)progress->style;
    bool ok = argument_choice(arguments, "--progress", &style);
    progress->style = (ProgressStyle)style;
    progress->wants_stats = argument_given(arguments, "--stats");
    return ok;
}

const char *file_state_name(tw_file_state state)
{
    static const char *const names[] = {
        [TW_FILE_UNCHECKED] = "unchecked", [TW_FILE_CURRENT] = "current", [TW_FILE_MISSING] = "missing",
        [TW_FILE_DAMAGED] = "damaged",     [TW_FILE_STALE] = "stale",
    };
    return names[state];
}

void progress_show(void *user, const tw_event *event)
{
    Progress *progress = user;
    progress->needed += event->kind == TW_EVENT_NEEDED;
    if (progress->style == PROGRESS_JSON) {
        progress_show_json(progress, event);
    } else if (progress->style == PROGRESS_BLENDER && !progress->only_checks) {
        progress_show_blender(progress, event);
    } else if (progress->style != PROGRESS_NONE) {
        progress_show_people(progress, event);
    }
    if (event->kind == TW_EVENT_END && progress->wants_stats) {
        progress_show_stats(progress->style == PROGRESS_JSON ? stderr : stdout, progress, event);
    }
    fflush(stdout);
}

void progress_show_failure(const Progress *progress, const tw_error *error)
{
    if (progress->style == PROGRESS_JSON) {
        progress_show_json_failure(error);
    } else if (progress->style == PROGRESS_BLENDER) {
        print_line("Error: ", error->message);
    }
}
