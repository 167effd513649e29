/* When a frame's shutter is open. */
#ifndef SIMULATE_SHUTTER_H
#define SIMULATE_SHUTTER_H

#include "simulate/motion_steps.h"

/* Which of `spans` + 1 motion steps is the frame itself. */
static inline int shutter_step_of_frame(const Pose *pose, int spans)
{
    ShutterPosition position = pose->parts.settings.render.shutter_position;
    return position == SHUTTER_START ? 0 : position == SHUTTER_END ? spans : spans / 2;
}

/* `half` is half of the open time, in frames. */
static inline Interval shutter_interval(const Pose *pose, double half)
{
    int before = shutter_step_of_frame(pose, 2);
    return (Interval){pose->frame - before * half, pose->frame + (1 - before) * half,
                      pose->frame + (2 - before) * half};
}

#endif
