/* Tells the caller what a run does. */
#include "sequence/herald.h"

#include "base/processor.h"

/* A guess from less of a frame than this is mostly noise. */
static const double LEAST_SHARE = 0.02;

void herald_create(Herald *herald, size_t total, tw_event_callback *on_event, void *user)
{
    *herald = (Herald){.on_event = on_event, .user = user, .start_time = clock_seconds(), .total = total};
    pthread_mutex_init(&herald->lock, NULL);
}

void herald_destroy(Herald *herald)
{
    pthread_mutex_destroy(&herald->lock);
}

static void count_event(Herald *herald, const tw_event *event, double now)
{
    herald->saved += event->kind == TW_EVENT_SAVED;
    herald->skipped += event->kind == TW_EVENT_SKIPPED;
    herald->needed += event->kind == TW_EVENT_NEEDED;
    if (event->kind != TW_EVENT_PROGRESS) {
        return;
    }
    herald->share = event->share;
    if (event->share == 0) {
        herald->begun++;
        herald->first_time = herald->begun == 1 ? now : herald->first_time;
        herald->second_time = herald->begun == 2 ? now : herald->second_time;
    }
}

/* The first frame also builds the scene, so it stops counting once a later one is finished. */
static double estimate_time_left(const Herald *herald, double now)
{
    double drawn = (double)herald->begun - 1 + herald->share;
    if (drawn < LEAST_SHARE) {
        return -1;
    }
    double each = drawn >= 2 ? (now - herald->second_time) / (drawn - 1) : (now - herald->first_time) / drawn;
    return each * ((double)(herald->total - herald->skipped) - drawn);
}

void herald_tell(Herald *herald, tw_event event)
{
    pthread_mutex_lock(&herald->lock);
    double now = clock_seconds();
    count_event(herald, &event, now);
    event.total = herald->total;
    event.done = herald->saved + herald->skipped + herald->needed;
    event.rendered = herald->saved;
    event.seconds = now - herald->start_time;
    event.seconds_left = estimate_time_left(herald, now);
    if (herald->on_event) {
        herald->on_event(herald->user, &event);
    }
    pthread_mutex_unlock(&herald->lock);
}
