/* Where a clip is in its action, and a channel's value there. */
#include "animate/playhead.h"

#include "animate/channel.h"
#include "math/turn_without_jumps.h"

enum {
    MOST_LAPS = 64 /* more within one shutter are a flicker, and no motion to follow */
};

typedef struct {
    double time;
    double rounds;
} LoopTime;

static LoopTime loop_time(const Action *action, const Clip *clip, double frame, double frames_per_unit)
{
    double elapsed = frame - clip->start;
    double frames =
        (clip->step > 0 ? stepped_time(elapsed, clip->step, 0) : elapsed) * clip->speed + clip->offset;
    double time = frames / frames_per_unit;
    double rounds = clip->loop && action->duration > 0 ? floor(time / action->duration) : 0;
    return (LoopTime){time - rounds * action->duration, rounds};
}

Playhead playhead_of_clip(const Scene *scene, const Clip *clip, double frame, const Clip *shown,
                          double shown_frame)
{
    const Action *action = &scene->actions.items[clip->action];
    double unit = action->is_written ? 1 : scene->parts.settings.frames.fps;
    LoopTime to = loop_time(action, clip, clip->step > 0 ? shown_frame : frame, unit);
    LoopTime from = frame == shown_frame ? to : loop_time(action, shown, shown_frame, unit);
    from = fabs(to.rounds - from.rounds) <= MOST_LAPS ? from : to;
    return (Playhead){.travel = {from.time, to.time, INSTANT_FRAMES / unit},
                      .duration = action->duration,
                      .rounds = clip->accumulate ? to.rounds : 0,
                      .laps = to.rounds - from.rounds,
                      .accumulates = clip->accumulate};
}

/* The part of the travel within one round of the loop. They count from 0 to the number of laps. */
static CurveTravel travel_in_round(const Playhead *at, int round)
{
    CurveTravel travel = at->travel;
    double exit = at->laps > 0 ? at->duration : 0;
    travel.from = round > 0 ? at->duration - exit : travel.from;
    travel.to = round < fabs(at->laps) ? exit : travel.to;
    return travel;
}

static Quat sample_rotation(const Channel *channel, const Playhead *at)
{
    int laps = (int)fabs(at->laps);
    TurnWithoutJumps turn = {0};
    for (int round = 0; round < laps; round++) {
        turn_skip_jump(&turn, channel_travel_rotation(channel, travel_in_round(at, round)),
                       channel_rotation(channel, travel_in_round(at, round + 1).from));
    }
    return turn_reach(&turn, channel_travel_rotation(channel, travel_in_round(at, laps)));
}

/* A loop that accumulates goes on from its end, so only the jumps within its rounds are left out. */
static void sample_numbers(const SlotInput *input, const Playhead *at, float *numbers)
{
    const Channel *channel = input->channel;
    int laps = (int)fabs(at->laps);
    channel_travel_numbers(channel, travel_in_round(at, laps), input->column, input->width, numbers);
    for (int round = 0; round < laps; round++) {
        CurveTravel travel = travel_in_round(at, round);
        float reached[KEYED_VALUE_WIDTH];
        float resumed[KEYED_VALUE_WIDTH];
        channel_travel_numbers(channel, travel, input->column, input->width, reached);
        channel_numbers(channel, at->accumulates ? travel.to : at->duration - travel.to, input->column,
                        input->width, resumed);
        for (uint32_t i = 0; i < input->width; i++) {
            numbers[i] = (float)((double)reached[i] - resumed[i] + numbers[i]);
        }
    }
}

KeyedValue playhead_sample(const SlotInput *input, Playhead at)
{
    KeyedValue value = {.is_quaternion = input->channel->target.type == TARGET_QUATERNION};
    if (value.is_quaternion) {
        value.quaternion = sample_rotation(input->channel, &at);
        return value;
    }
    if (!input_can_be_summed(input)) {
        channel_numbers(input->channel, at.travel.from, input->column, input->width, value.numbers);
        return value;
    }
    sample_numbers(input, &at, value.numbers);
    if (at.rounds != 0) {
        float first[KEYED_VALUE_WIDTH];
        float last[KEYED_VALUE_WIDTH];
        channel_numbers(input->channel, 0, input->column, input->width, first);
        channel_numbers(input->channel, at.duration, input->column, input->width, last);
        for (uint32_t i = 0; i < input->width; i++) {
            value.numbers[i] += (float)(at.rounds * (last[i] - first[i]));
        }
    }
    return value;
}
