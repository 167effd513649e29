/* Finds the value of every property that changes: clips are blended, then additive clips, tracks and drivers
 * are applied in that order. */
#ifndef ANIMATE_MIXER_H
#define ANIMATE_MIXER_H

#include "animate/pose.h"

/* Writes each slot's value at the pose's frame into its parts, as if nothing had jumped since the frame of
 * `shown`. That is the pose itself, except within a shutter. */
void mixer_run(Pose *pose, const Pose *shown, Pool *pool);

/* Writes the slots of one part into a copy of it, as they were `delay` frames earlier. Call mixer_run()
 * first. */
void mixer_sample(Pose *pose, const Pose *shown, PartKind kind, int32_t index, double delay, void *part);

#endif
