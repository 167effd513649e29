/* Shows a run to people: as a bar, or as plain lines. */
#include <sys/ioctl.h>
#include <unistd.h>

#include "cli/output/print.h"
#include "cli/output/progress.h"

enum {
    MINUTE = 60,
    HOUR = 60 * MINUTE,
    BAR_MOST_WIDTH = 40,
    BAR_TEXT_WIDTH = 56 /* of the words beside it */
};

static const double SECONDS_BETWEEN_BARS = 0.1;
static const double SECONDS_BETWEEN_LINES = 10;

void print_duration(FILE *stream, double seconds)
{
    long whole = (long)(seconds + 0.5);
    if (whole >= HOUR) {
        fprintf(stream, "%ld h %02ld min", whole / HOUR, whole % HOUR / MINUTE);
    } else if (whole >= MINUTE) {
        fprintf(stream, "%ld min %02ld s", whole / MINUTE, whole % MINUTE);
    } else {
        fprintf(stream, "%.*f s", seconds < 1 ? 2 : seconds < 10, seconds);
    }
}

static void print_time_left(const tw_event *event)
{
    if (event->seconds_left >= 1) {
        fputs(", ", stdout);
        print_duration(stdout, event->seconds_left);
        fputs(" left", stdout);
    }
}

static void draw_bar(Progress *progress, const tw_event *event)
{
    struct winsize window = {0};
    bool knows_width = ioctl(STDOUT_FILENO, TIOCGWINSZ, &window) == 0 && window.ws_col > 0;
    int width = (knows_width ? window.ws_col : 80) - BAR_TEXT_WIDTH;
    width = width < BAR_MOST_WIDTH ? width : BAR_MOST_WIDTH;
    double share =
        ((double)event->done + (event->kind == TW_EVENT_PROGRESS ? event->share : 0)) / (double)event->total;

    /* A frame is drawn before the one before it counts as done, which must not move the bar back. */
    progress->bar_share = share > progress->bar_share ? share : progress->bar_share;
    fputs("\r[", stdout);
    for (int i = 0; i < width; i++) {
        putchar(i < progress->bar_share * width ? '=' : ' ');
    }
    printf("] %3.0f%%  %zu of %zu frames", 100 * progress->bar_share, event->done, event->total);
    print_time_left(event);
    fputs("\033[K", stdout);
    progress->is_bar_drawn = true;
}

static void clear_bar(Progress *progress)
{
    if (progress->is_bar_drawn) {
        fputs("\r\033[K", stdout);
        progress->is_bar_drawn = false;
    }
}

static void print_frame_line(const tw_event *event)
{
    printf("[%zu/%zu] frame %d: ", event->done, event->total, event->frame);
    if (event->kind == TW_EVENT_PROGRESS) {
        printf("%.0f%%", 100 * event->share);
    } else {
        fputs(event->kind == TW_EVENT_SKIPPED ? "kept " : event->path ? "saved " : "rendered", stdout);
        print_plain(stdout, event->path ? event->path : "");
    }
    if (event->kind == TW_EVENT_SAVED) {
        fputs(" in ", stdout);
        print_duration(stdout, event->frame_seconds);
    }
    print_time_left(event);
    putchar('\n');
}

static void print_summary(const Progress *progress, const tw_event *end)
{
    size_t kept = end->done - end->rendered - progress->needed;
    if (progress->only_checks) {
        printf("%zu frame%s to render, %zu to keep\n", progress->needed, progress->needed == 1 ? "" : "s",
               kept);
        return;
    }
    printf("Rendered %zu frame%s in ", end->rendered, end->rendered == 1 ? "" : "s");
    print_duration(stdout, progress->load_seconds + end->seconds);
    if (kept > 0) {
        printf(", and kept %zu", kept);
    }
    print_line(end->path ? ": " : "", end->path ? end->path : "");
}

static void show_frame(Progress *progress, const tw_event *event)
{
    double waited = event->seconds - progress->last_shown;
    if (progress->style == PROGRESS_BAR && (waited >= SECONDS_BETWEEN_BARS || !progress->is_bar_drawn)) {
        draw_bar(progress, event);
        progress->last_shown = event->seconds;
    } else if (progress->style == PROGRESS_LINES && !progress->only_checks &&
               (event->kind != TW_EVENT_PROGRESS || waited >= SECONDS_BETWEEN_LINES)) {
        print_frame_line(event);
        progress->last_shown = event->seconds;
    }
}

void progress_show_people(Progress *progress, const tw_event *event)
{
    if (event->kind == TW_EVENT_PROGRESS || event->kind == TW_EVENT_SAVED ||
        event->kind == TW_EVENT_SKIPPED) {
        show_frame(progress, event);
        return;
    }
    clear_bar(progress);
    if (event->kind == TW_EVENT_NEEDED) {
        printf("frame %d: %s ", event->frame,
               event->state == TW_FILE_UNCHECKED ? "would render" : file_state_name(event->state));
        print_line("", event->path ? event->path : "");
    } else if (event->kind == TW_EVENT_GATHERED) {
        print_line("Saved ", event->path);
    } else if (event->kind == TW_EVENT_END && event->done == event->total) {
        print_summary(progress, event);
    }
}
