/* The one clock of all that is stepped through time. With n steps in a frame, step k runs from frame k / n to
 * frame (k + 1) / n, whichever frames were asked for. */
#ifndef SIMULATE_CLOCK_H
#define SIMULATE_CLOCK_H

#include <stdint.h>

enum {
    SIMULATION_MOST_STEPS = 10000000, /* that may be needed to reach one frame */
    CHECKPOINT_FRAMES = 10            /* states are saved at multiples of this frame */
};

static inline double step_frame(int64_t index, int32_t per_frame)
{
    return (double)index / per_frame;
}

/* The step that holds a frame, which lies within 10^12 of 0. */
int64_t step_holding(double frame, int32_t per_frame);

/* The period that holds a step. Period p runs from the checkpoint at frame p · CHECKPOINT_FRAMES to the next.
 */
int64_t step_period(int64_t index, int32_t per_frame);

#endif
