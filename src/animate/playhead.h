/* Where a clip is in its action, and a channel's value there. */
#ifndef ANIMATE_PLAYHEAD_H
#define ANIMATE_PLAYHEAD_H

#include "animate/keyed_value.h"
#include "animate/slots.h"

/* Two keys at most this many frames apart are a jump. */
#define INSTANT_FRAMES 0.05

/* Within a shutter the travel starts at the frame that is shown. Otherwise it starts where it ends. */
typedef struct {
    CurveTravel travel;
    double duration;
    double rounds; /* whole loops whose travel is added */
    double laps;   /* how often the loop starts again on the way; negative backwards */
    bool accumulates;
} Playhead;

/* `shown` is the same clip at `shown_frame`. */
Playhead playhead_of_clip(const Scene *scene, const Clip *clip, double frame, const Clip *shown,
                          double shown_frame);

/* A sum of indices would name something else, or nothing. */
static inline bool input_can_be_summed(const SlotInput *input)
{
    return input->channel->target.type != TARGET_INTEGER;
}

/* The value at the end of the travel, without the jumps on the way. */
KeyedValue playhead_sample(const SlotInput *input, Playhead at);

#endif
