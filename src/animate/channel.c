/* A channel's value at one time: its curve, changed by its modifiers. */
#include "animate/channel.h"

#include <string.h>

#include "math/elementary.h"
#include "math/random.h"

double stepped_time(double time, double period, double phase)
{
    return phase + period * floor((time - phase) / period);
}

static bool acts_at(const Modifier *modifier, double time)
{
    return time >= modifier->start && time <= modifier->end;
}

/* A step that holds at the start of a travel holds all the way. */
static CurveTravel held_travel(const Channel *channel, CurveTravel travel)
{
    for (uint32_t i = 0; i < channel->modifier_count; i++) {
        const Modifier *modifier = &channel->modifiers[i];
        if (modifier->type == MODIFIER_STEP && acts_at(modifier, travel.from)) {
            travel.from = fmax(stepped_time(travel.from, modifier->period, modifier->phase), modifier->start);
            travel.to = travel.from;
        }
    }
    return travel;
}

/* Gradient noise with the quintic blend of Perlin (2002), from -1 to 1. The lattice is shifted at random,
 * since the noise is zero on it. */
static double gradient_noise(uint64_t key, double at)
{
    const double CELLS_BEFORE_REPEAT = 0x1p52;
    at += random_unit(key, 0);
    double cell = floor(at);
    double into = at - cell;
    uint64_t counter = (uint64_t)(int64_t)fmod(cell, CELLS_BEFORE_REPEAT);
    uint64_t slopes = random_key(key, 1);
    double from = (2 * random_unit(slopes, counter) - 1) * into;
    double to = (2 * random_unit(slopes, counter + 1) - 1) * (into - 1);
    return 2 * (from + (to - from) * into * into * into * (into * (6 * into - 15) + 10));
}

static double fractal_noise(const Modifier *modifier, double periods, uint32_t component)
{
    uint64_t key = random_key((uint32_t)modifier->seed, component);
    double sum = 0;
    double total = 0;
    for (int32_t octave = 0; octave < modifier->octaves; octave++) {
        double strength = ldexp(1, -octave);
        sum += strength * gradient_noise(random_key(key, (uint64_t)octave), periods / strength);
        total += strength;
    }
    return sum / total;
}

static double envelope(const Modifier *modifier, double time)
{
    double inside = fmin(time - modifier->start, modifier->end - time);
    double share = inside < modifier->fade ? inside / modifier->fade : 1;
    double half_lives = fmax(time - modifier->phase, 0) / modifier->half_life;
    return share * share * (3 - 2 * share) * (half_lives > 0 ? portable_pow(2, -half_lives) : 1);
}

/* What a wave adds at `time`, or at the nearer of its start and end. */
static double wave_near(const Channel *channel, const Modifier *modifier, double time, uint32_t number)
{
    time = fmin(fmax(time, modifier->start), modifier->end);
    double periods = (time - modifier->phase) / modifier->period;
    double wave = modifier->type == MODIFIER_NOISE
                      ? fractal_noise(modifier, periods, channel->target.component + number)
                      : portable_sin(2 * PI * (periods - floor(periods)));
    return modifier->amplitude[number] * envelope(modifier, time) * wave;
}

/* A wave that does not fade jumps where it starts and ends. */
static float added_number(const Channel *channel, CurveTravel travel, uint32_t number)
{
    double sum = 0;
    for (uint32_t i = 0; i < channel->modifier_count; i++) {
        const Modifier *modifier = &channel->modifiers[i];
        if (modifier->type == MODIFIER_STEP) {
            continue;
        }
        if (acts_at(modifier, travel.from)) {
            sum += wave_near(channel, modifier, travel.to, number);
        } else if (travel.to != travel.from) {
            sum += wave_near(channel, modifier, travel.to, number) -
                   wave_near(channel, modifier, travel.from, number);
        }
    }
    return (float)sum;
}

void channel_travel_numbers(const Channel *channel, CurveTravel travel, uint32_t first, uint32_t count,
                            float *numbers)
{
    travel = held_travel(channel, travel);
    if (channel->curve.key_count > 0) {
        curve_travel_numbers(&channel->curve, travel, first, count, numbers);
    } else {
        memset(numbers, 0, count * sizeof *numbers);
    }
    for (uint32_t i = 0; i < count && channel->modifier_count > 0; i++) {
        numbers[i] += added_number(channel, travel, first + i);
    }
}

Quat channel_travel_rotation(const Channel *channel, CurveTravel travel)
{
    travel = held_travel(channel, travel);
    Quat rotation =
        channel->curve.key_count > 0 ? curve_travel_rotation(&channel->curve, travel) : QUAT_IDENTITY;
    if (channel->modifier_count == 0) {
        return rotation;
    }
    Vec3 turn = {added_number(channel, travel, 0), added_number(channel, travel, 1),
                 added_number(channel, travel, 2)};
    return quat_multiply(rotation, quat_from_vector(vec3_scale(turn, radians(1))));
}

void channel_numbers(const Channel *channel, double time, uint32_t first, uint32_t count, float *numbers)
{
    channel_travel_numbers(channel, (CurveTravel){time, time, 0}, first, count, numbers);
}

Quat channel_rotation(const Channel *channel, double time)
{
    return channel_travel_rotation(channel, (CurveTravel){time, time, 0});
}
