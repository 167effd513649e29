/* Tells the caller what a run does. */
#include "sequence/progress_reporter.h"

#include <string.h>

#include "base/processor.h"

/* A guess from less of a frame than this is mostly noise. */
static const double LEAST_SHARE = 0.02;

void progress_reporter_create(ProgressReporter *reporter, size_t total, tw_event_callback *on_event,
                              void *user)
{
    *reporter =
        (ProgressReporter){.on_event = on_event, .user = user, .start_time = clock_seconds(), .total = total};
    pthread_mutex_init(&reporter->lock, NULL);
}

void progress_reporter_destroy(ProgressReporter *reporter)
{
    for (size_t i = 0; i < reporter->held.count; i++) {
        free((char *)reporter->held.items[i].event.path);
    }
    free(reporter->held.items);
    pthread_mutex_destroy(&reporter->lock);
}

static void count_event(ProgressReporter *reporter, const tw_event *event, double now)
{
    reporter->saved += event->kind == TW_EVENT_SAVED;
    reporter->skipped += event->kind == TW_EVENT_SKIPPED;
    reporter->needed += event->kind == TW_EVENT_NEEDED;
    if (event->kind != TW_EVENT_PROGRESS) {
        return;
    }
    reporter->share = event->share;
    if (event->share == 0) {
        reporter->begun++;
        reporter->first_time = reporter->begun == 1 ? now : reporter->first_time;
        reporter->second_time = reporter->begun == 2 ? now : reporter->second_time;
    }
}

/* The first frame also builds the scene, so it stops counting once a later one is finished. */
static double estimate_time_left(const ProgressReporter *reporter, double now)
{
    double drawn = (double)reporter->begun - 1 + reporter->share;
    if (drawn < LEAST_SHARE) {
        return -1;
    }
    double each =
        drawn >= 2 ? (now - reporter->second_time) / (drawn - 1) : (now - reporter->first_time) / drawn;
    return each * ((double)(reporter->total - reporter->skipped) - drawn);
}

static void send_locked(ProgressReporter *reporter, tw_event event)
{
    double now = clock_seconds();
    count_event(reporter, &event, now);
    event.total = reporter->total;
    event.done = reporter->saved + reporter->skipped + reporter->needed;
    event.rendered = reporter->saved;
    event.seconds = now - reporter->start_time;
    event.seconds_left = estimate_time_left(reporter, now);
    if (reporter->on_event) {
        reporter->on_event(reporter->user, &event);
    }
}

void progress_reporter_send(ProgressReporter *reporter, tw_event event)
{
    progress_reporter_send_in_turn(reporter, 0, event);
}

/* False when memory runs out. */
static bool hold_event(ProgressReporter *reporter, size_t turn, tw_event event)
{
    if (event.kind == TW_EVENT_PROGRESS && event.share > 0 && event.share < 1) {
        return true;
    }
    char *path = event.path ? strdup(event.path) : NULL;
    bool is_held = path || !event.path;
    event.path = path;
    is_held = is_held && ARRAY_PUSH(&reporter->held, (HeldEvent){turn, event});
    if (!is_held) {
        free(path);
    }
    return is_held;
}

void progress_reporter_send_in_turn(ProgressReporter *reporter, size_t turn, tw_event event)
{
    pthread_mutex_lock(&reporter->lock);
    if (turn <= reporter->turn || !hold_event(reporter, turn, event)) {
        send_locked(reporter, event);
    }
    pthread_mutex_unlock(&reporter->lock);
}

void progress_reporter_end_turn(ProgressReporter *reporter)
{
    pthread_mutex_lock(&reporter->lock);
    reporter->turn++;
    size_t kept = 0;
    for (size_t i = 0; i < reporter->held.count; i++) {
        HeldEvent held = reporter->held.items[i];
        if (held.turn > reporter->turn) {
            reporter->held.items[kept++] = held;
        } else {
            send_locked(reporter, held.event);
            free((char *)held.event.path);
        }
    }
    reporter->held.count = kept;
    pthread_mutex_unlock(&reporter->lock);
}
