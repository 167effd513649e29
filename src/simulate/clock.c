/* From frames to steps, and from steps to the periods between checkpoints. */
#include "simulate/clock.h"

#include <math.h>

int64_t step_holding(double frame, int32_t per_frame)
{
    int64_t index = (int64_t)floor(frame * per_frame);
    index -= step_frame(index, per_frame) > frame;
    return index + (step_frame(index + 1, per_frame) <= frame);
}

int64_t step_period(int64_t index, int32_t per_frame)
{
    int64_t steps = (int64_t)CHECKPOINT_FRAMES * per_frame;
    return index / steps - (index % steps < 0);
}
