/* A channel's value at one time: its curve, changed by its modifiers. */
#ifndef ANIMATE_CHANNEL_H
#define ANIMATE_CHANNEL_H

#include "scene/animation.h"

/* Writes `count` numbers, from number `first` on. Without keys they are only what the modifiers add. */
void channel_numbers(const Channel *channel, double time, uint32_t first, uint32_t count, float *numbers);

/* For a TARGET_QUATERNION. */
Quat channel_rotation(const Channel *channel, double time);

/* The same at the end of a travel, had neither the curve nor its modifiers jumped on the way. */
void channel_travel_numbers(const Channel *channel, CurveTravel travel, uint32_t first, uint32_t count,
                            float *numbers);
Quat channel_travel_rotation(const Channel *channel, CurveTravel travel);

/* The start of the step that holds `time`, where steps of `period` begin at `phase`. */
double stepped_time(double time, double period, double phase);

#endif
