/* Tells the caller what a run does, one event at a time from any thread, and estimates the time left. */
#ifndef SEQUENCE_PROGRESS_REPORTER_H
#define SEQUENCE_PROGRESS_REPORTER_H

#include <pthread.h>

#include <tweenray/sequence.h>

#include "base/memory.h"

/* An event of a frame whose turn has not come. */
typedef struct {
    size_t turn;
    tw_event event; /* it owns the path */
} HeldEvent;

typedef struct {
    pthread_mutex_t lock;
    tw_event_callback *on_event; /* may be NULL */
    void *user;
    double start_time;
    size_t total;
    size_t saved;
    size_t skipped;
    size_t needed;

    size_t begun;      /* frames whose drawing has begun */
    double share;      /* of the newest of them */
    double first_time; /* when the first began, and the second */
    double second_time;

    size_t turn;
    ARRAY(HeldEvent) held;
} ProgressReporter;

void progress_reporter_create(ProgressReporter *reporter, size_t total, tw_event_callback *on_event,
                              void *user);
void progress_reporter_destroy(ProgressReporter *reporter);

/* Adds the counts and times of the run to the event. */
void progress_reporter_send(ProgressReporter *reporter, tw_event event);

/* Frames that are drawn at once are told of one after another: the event waits until `turn` turns have ended.
 * Progress between a frame's first and last is dropped instead. */
void progress_reporter_send_in_turn(ProgressReporter *reporter, size_t turn, tw_event event);
void progress_reporter_end_turn(ProgressReporter *reporter);

#endif
