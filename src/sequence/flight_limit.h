/* Decides how many frames may be drawn at once. Each needs a renderer of its own, which takes time to set up
 * and memory. So another is allowed when the threads have waited for as long as it would take them to set one
 * up, if the budget has room. */
#ifndef SEQUENCE_FLIGHT_LIMIT_H
#define SEQUENCE_FLIGHT_LIMIT_H

#include <stddef.h>

enum {
    MOST_FRAMES_IN_FLIGHT = 64
};

typedef struct {
    int frames; /* the limit */
    int threads;
    size_t budget;      /* bytes, for the whole process; 0 until it is needed, if the caller gave none */
    size_t frame_bytes; /* 0 until a frame has been drawn */
    int most_together;  /* that a finished frame was one of */
    double setup_work;  /* seconds, summed over the threads */
    double
        idle_counted; /* of the pool's idle seconds, those that are spent or were the first frame's set-up */
} FlightLimit;

/* A budget of 0 follows the threads and the machine's memory. */
FlightLimit flight_limit_of(int threads, size_t budget);

/* The first frame began to trace after `seconds`. The pool's idle seconds are those of before and after. */
void flight_limit_note_setup(FlightLimit *limit, double seconds, double idle_before, double idle_after);

/* A frame is finished, which began as one of `together`. `peak` is the most memory that the process has had.
 */
void flight_limit_note_frame(FlightLimit *limit, int together, size_t peak);

/* Call it when a thread has nothing to do. */
void flight_limit_note_idling(FlightLimit *limit, double idle_seconds);

#endif
