/* `render --watch`: renders again whenever a file of the scene is saved. */
#include "cli/watch.h"

#include <errno.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "cli/options/frame_options.h"
#include "cli/output/report.h"
#include "cli/render_command.h"
#include "cli/signals.h"
#include "cli/watched_files.h"

static void pause_briefly(void)
{
    const long NANOSECONDS = 50000000;
    nanosleep(&(struct timespec){.tv_nsec = NANOSECONDS}, NULL);
}

/* A picture of files that have changed since is of no use. */
static bool is_outdated(void *files)
{
    return signals_ask_to_stop(NULL) || watched_files_changed(files);
}

/* False if the options are wrong, which no edit can mend. */
static bool render_once(const Arguments *arguments, tw_sequence_mode mode, WatchedFiles *files,
                        ProgressStyle *style)
{
    RenderCommand command;
    const LoadListener listener = {watched_files_add, files};
    tw_status status = render_command_load_for(&command, arguments, progress_usual_style(), listener);
    bool has_good_options = command.has_tried_loading;
    command.options.mode = mode;
    command.options.output = argument_text(arguments, "--output");
    command.engine.is_cancelled = is_outdated;
    command.engine.user = files;
    if (status == TW_OK) {
        status = frames_from_arguments(arguments, command.scene, &command.options.frames);
        has_good_options = status == TW_OK || !argument_given(arguments, "--frames");
    }
    if (status == TW_OK) {
        (void)render_command_run(&command);
    }
    *style = command.progress.style;
    render_command_free(&command);
    return has_good_options;
}

static void tell_waiting(ProgressStyle style, size_t count)
{
    if (style == PROGRESS_JSON) {
        printf("{\"event\": \"watching\", \"files\": %zu}\n", count);
    } else if (style != PROGRESS_NONE) {
        printf("Watching %zu file%s for changes; Ctrl-C stops\n", count, count == 1 ? "" : "s");
    }
    fflush(stdout);
}

/* An editor may save in several steps, and several files at once. */
static void await_change(WatchedFiles *files)
{
    while (!is_outdated(files)) {
        pause_briefly();
    }
    do {
        pause_briefly();
    } while (!signals_ask_to_stop(NULL) && watched_files_renew(files));
}

tw_status watch_and_render(const Arguments *arguments, tw_sequence_mode mode)
{
    const char *scene = arguments->operands[0];
    if (access(scene, F_OK) != 0) {
        return report_usage("cannot watch \"%s\": %s", scene, strerror(errno));
    }
    signals_catch();
    tw_status status = TW_OK;
    while (status == TW_OK && !signals_ask_to_stop(NULL)) {
        WatchedFiles files = WATCHED_FILES_EMPTY;
        ProgressStyle style;
        watched_files_add(&files, scene);
        report_forget();
        if (!render_once(arguments, mode, &files, &style)) {
            status = TW_BAD_INPUT;
        } else if (files.lacks_memory) {
            status = report_no_memory();
        } else {
            if (!is_outdated(&files)) {
                tell_waiting(style, watched_files_count(&files));
            }
            await_change(&files);
        }
        watched_files_free(&files);
    }
    return status == TW_OK ? TW_CANCELLED : status;
}
