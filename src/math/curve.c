/* Sampling curves of numbers and of rotations. */
#include "math/curve.h"

#include <stddef.h>

#include "math/elementary.h"
#include "math/turn_without_jumps.h"

/* Where a time falls on a curve. */
typedef struct {
    size_t key;
    Interpolation interpolation; /* a step, on a key or beyond the ends */
    double span;                 /* the time to the next key */
    double share;                /* of the way there, after easing and handles have bent time */
    double overrun;              /* the time beyond the end, along its tangent */
    double rounds;               /* how often the rise from first key to last is added */
    double lap;                  /* how often a cycle has started again; negative before the keys */
} CurvePosition;

uint32_t curve_key_at(const Curve *curve, double time)
{
    uint32_t low = 0;
    for (uint32_t count = curve->key_count; count > 1;) {
        uint32_t half = count / 2;
        low += curve->times[low + half] <= time ? half : 0;
        count -= half;
    }
    /* Files store times as floats. A step must not come a frame late because its time was rounded up. */
    return low + 1 < curve->key_count && curve->times[low + 1] == (float)time ? low + 1 : low;
}

/* The parameter at which a Bezier span has used `share` of its time: Newton's method inside a bracket. */
static double bezier_parameter(double share, double out_reach, double in_reach)
{
    enum {
        MOST_ROUNDS = 60
    };
    const double TOLERANCE = 1e-13;
    double linear = 3 * out_reach;
    double quadratic = 3 * (1 - in_reach) - 6 * out_reach;
    double cubic = 1 - linear - quadratic;
    double low = 0;
    double high = 1;
    double guess = share;
    for (int round = 0; round < MOST_ROUNDS; round++) {
        double miss = ((cubic * guess + quadratic) * guess + linear) * guess - share;
        if (fabs(miss) < TOLERANCE) {
            break;
        }
        *(miss < 0 ? &low : &high) = guess;
        double slope = (3 * cubic * guess + 2 * quadratic) * guess + linear;
        double next = slope > 0 ? guess - miss / slope : low;
        guess = next > low && next < high ? next : (low + high) / 2;
    }
    return guess;
}

static double bent_share(const Curve *curve, const CurvePosition *at, double share)
{
    if (at->interpolation >= INTERPOLATION_EASED) {
        int easing = (int)at->interpolation - INTERPOLATION_EASED;
        return easing_at((EasingFamily)(easing / EASE_END_COUNT), (EasingEnd)(easing % EASE_END_COUNT),
                         share);
    }
    if (at->interpolation == INTERPOLATION_BEZIER && curve->reaches) {
        float out_reach = curve->reaches[at->key].out;
        float in_reach = curve->reaches[at->key + 1].in;
        return out_reach == EVEN_REACH && in_reach == EVEN_REACH
                   ? share
                   : bezier_parameter(share, out_reach, in_reach);
    }
    return share;
}

/* Brings a time that lies beyond the keys back among them. */
static double fold(const Curve *curve, double time, CurvePosition *at)
{
    double first = curve->times[0];
    double last = curve->times[curve->key_count - 1];
    if (time >= first && time <= last) {
        return time;
    }
    Extrapolation mode = time < first ? curve->before : curve->after;
    double length = last - first;
    if (mode == EXTRAPOLATION_HOLD || mode == EXTRAPOLATION_LINEAR || !(length > 0)) {
        double end = time < first ? first : last;
        at->overrun = mode == EXTRAPOLATION_LINEAR && curve->in_tangents ? time - end : 0;
        return end;
    }
    double rounds = floor((time - first) / length);
    double into = fmin(fmax(time - first - rounds * length, 0), length);
    at->lap = mode == EXTRAPOLATION_MIRROR ? 0 : rounds;
    at->rounds = mode == EXTRAPOLATION_CYCLE_OFFSET ? rounds : 0;
    return mode == EXTRAPOLATION_MIRROR && fmod(rounds, 2) != 0 ? last - into : first + into;
}

static CurvePosition locate(const Curve *curve, double time)
{
    CurvePosition at = {.interpolation = INTERPOLATION_STEP};
    time = fold(curve, time, &at);
    uint32_t key = curve_key_at(curve, time);
    at.key = key;
    if (key + 1 < curve->key_count && time > curve->times[key]) {
        at.interpolation = curve_interpolation(curve, key);
        at.span = curve->times[key + 1] - curve->times[key];
        at.share = bent_share(curve, &at, (time - curve->times[key]) / at.span);
    }
    return at;
}

static bool is_straight(Interpolation interpolation)
{
    return interpolation == INTERPOLATION_LINEAR || interpolation >= INTERPOLATION_EASED;
}

static const float *end_tangents(const Curve *curve, const CurvePosition *at)
{
    return at->overrun < 0 ? curve->in_tangents : curve->out_tangents;
}

static double between_keys(const Curve *curve, const CurvePosition *at, size_t number)
{
    size_t here = at->key * curve->width + number;
    double from = curve->values[here];
    if (at->interpolation == INTERPOLATION_STEP) {
        return from;
    }
    size_t next = here + curve->width;
    double rise = curve->values[next] - from;
    double done = at->share;
    if (is_straight(at->interpolation)) {
        return from + rise * done;
    }
    double left = 1 - done;
    return from + rise * done * done * (3 - 2 * done) +
           at->span * done * left * (left * curve->out_tangents[here] - done * curve->in_tangents[next]);
}

static double number_at(const Curve *curve, const CurvePosition *at, size_t number)
{
    double value = between_keys(curve, at, number);
    if (at->overrun != 0) {
        value += at->overrun * end_tangents(curve, at)[at->key * curve->width + number];
    }
    if (at->rounds != 0) {
        size_t last = (size_t)(curve->key_count - 1) * curve->width;
        value += at->rounds * ((double)curve->values[last + number] - curve->values[number]);
    }
    return value;
}

void curve_sample(const Curve *curve, double time, uint32_t first, uint32_t count, float *values)
{
    CurvePosition at = locate(curve, time);
    for (uint32_t i = 0; i < count; i++) {
        values[i] = (float)number_at(curve, &at, (size_t)first + i);
    }
}

float curve_number(const Curve *curve, double time)
{
    float value;
    curve_sample(curve, time, 0, 1, &value);
    return value;
}

Vec3 curve_vector(const Curve *curve, double time)
{
    float values[3];
    curve_sample(curve, time, 0, 3, values);
    return vec3(values[0], values[1], values[2]);
}

static Quat key_rotation(const Curve *curve, size_t key)
{
    const float *value = &curve->values[4 * key];
    return (Quat){value[0], value[1], value[2], value[3]};
}

static Vec3 key_spin(const float *tangents, size_t key)
{
    return vec3(tangents[4 * key], tangents[4 * key + 1], tangents[4 * key + 2]);
}

static Quat turned(Quat rotation, Vec3 turn, double share)
{
    return quat_multiply(rotation, quat_from_vector(vec3_scale(turn, (float)share)));
}

/* Unlike quat_to_vector(), it goes the long way round when the quaternion says so. */
static Vec3 whole_turn(Quat turn)
{
    Vec3 axis = vec3(turn.x, turn.y, turn.z);
    return vec3_scale(vec3_normalize(axis), 2 * (float)portable_atan2(vec3_length(axis), turn.w));
}

/* A Bezier curve in cumulative form (Kim, Kim and Shin 1995): it leaves and arrives with the keys' angular
 * velocities exactly. */
static Quat spherical_cubic(const Curve *curve, const CurvePosition *at)
{
    Quat from = key_rotation(curve, at->key);
    Vec3 chord = quat_to_vector(quat_multiply(quat_conjugate(from), key_rotation(curve, at->key + 1)));
    Vec3 leave = vec3_scale(key_spin(curve->out_tangents, at->key), (float)(at->span / 3));
    Vec3 arrive = vec3_scale(key_spin(curve->in_tangents, at->key + 1), (float)(at->span / 3));
    Vec3 middle = whole_turn(turned(turned(turned(QUAT_IDENTITY, leave, -1), chord, 1), arrive, -1));
    double done = at->share;
    double left = 1 - done;
    Quat rotation = turned(from, leave, 1 - left * left * left);
    rotation = turned(rotation, middle, done * done * (3 - 2 * done));
    return turned(rotation, arrive, done * done * done);
}

static Quat rotation_between_keys(const Curve *curve, const CurvePosition *at)
{
    if (at->interpolation == INTERPOLATION_STEP) {
        return key_rotation(curve, at->key);
    }
    if (is_straight(at->interpolation)) {
        return quat_slerp(key_rotation(curve, at->key), key_rotation(curve, at->key + 1), (float)at->share);
    }
    if (at->interpolation == INTERPOLATION_HERMITE) {
        return (Quat){(float)between_keys(curve, at, 0), (float)between_keys(curve, at, 1),
                      (float)between_keys(curve, at, 2), (float)between_keys(curve, at, 3)};
    }
    return spherical_cubic(curve, at);
}

static Quat rotation_at(const Curve *curve, CurvePosition at)
{
    Quat rotation = rotation_between_keys(curve, &at);
    if (at.overrun != 0) {
        rotation = turned(rotation, key_spin(end_tangents(curve, &at), at.key), at.overrun);
    }
    if (at.rounds != 0) {
        Quat round =
            quat_multiply(key_rotation(curve, curve->key_count - 1), quat_conjugate(key_rotation(curve, 0)));
        rotation = quat_multiply(turned(QUAT_IDENTITY, quat_to_vector(round), at.rounds), rotation);
    }
    return quat_normalize(rotation);
}

Quat curve_rotation(const Curve *curve, double time)
{
    return rotation_at(curve, locate(curve, time));
}

/* Goes from key to key along a travel, and stops at each jump. */
typedef struct {
    const Curve *curve;
    double instant;
    CurvePosition at; /* a key */
    CurvePosition end;
    int64_t keys_left; /* negative on the way back */
} JumpWalk;

/* Files with no step keys of their own write two keys very close together. */
static bool is_instant(const Curve *curve, size_t key, double instant)
{
    const double NEIGHBOUR_RATIO = 10;
    const double *times = curve->times;
    double span = times[key + 1] - times[key];
    return span <= instant && (key == 0 || times[key] - times[key - 1] >= NEIGHBOUR_RATIO * span) &&
           (key + 2 == curve->key_count || times[key + 2] - times[key + 1] >= NEIGHBOUR_RATIO * span);
}

static bool is_within_instant(const Curve *curve, const CurvePosition *at, double instant)
{
    return at->interpolation != INTERPOLATION_STEP && is_instant(curve, at->key, instant);
}

static JumpWalk begin_walk(const Curve *curve, CurveTravel travel)
{
    const double MOST_KEYS = 4096; /* more within one shutter are a flicker, and no motion to follow */
    CurvePosition from = locate(curve, travel.from);
    JumpWalk walk = {.curve = curve,
                     .instant = is_within_instant(curve, &from, travel.instant) ? 0 : travel.instant,
                     .at = {.key = from.key, .rounds = from.rounds, .lap = from.lap},
                     .end = locate(curve, travel.to)};
    if (is_within_instant(curve, &walk.end, walk.instant)) {
        walk.end.interpolation = INTERPOLATION_STEP;
    }
    double keys = (walk.end.lap - from.lap) * curve->key_count + (double)walk.end.key - (double)from.key;
    walk.keys_left = fabs(keys) <= MOST_KEYS ? (int64_t)keys : 0;
    return walk;
}

/* Moves to the next key, and says whether the curve jumps on the way. */
static bool pass_key(JumpWalk *walk, bool is_forward)
{
    const Curve *curve = walk->curve;
    CurvePosition *at = &walk->at;
    size_t last = curve->key_count - 1;
    if (at->key != (is_forward ? last : 0)) {
        size_t span = is_forward ? at->key++ : --at->key;
        return curve_interpolation(curve, (uint32_t)span) == INTERPOLATION_STEP ||
               is_instant(curve, span, walk->instant);
    }
    double laps = is_forward ? 1 : -1;
    bool repeats = (at->lap + laps / 2 < 0 ? curve->before : curve->after) == EXTRAPOLATION_CYCLE;
    at->key = last - at->key;
    at->lap += laps;
    at->rounds += repeats ? 0 : laps;
    return repeats;
}

/* The next jump leads from `near` to `walk->at`. */
static bool next_jump(JumpWalk *walk, CurvePosition *near)
{
    while (walk->keys_left != 0) {
        bool is_forward = walk->keys_left > 0;
        walk->keys_left += is_forward ? -1 : 1;
        *near = walk->at;
        if (pass_key(walk, is_forward)) {
            return true;
        }
    }
    return false;
}

void curve_travel_numbers(const Curve *curve, CurveTravel travel, uint32_t first, uint32_t count,
                          float *values)
{
    if (travel.from == travel.to) {
        curve_sample(curve, travel.to, first, count, values);
        return;
    }
    const JumpWalk start = begin_walk(curve, travel);
    for (uint32_t i = 0; i < count; i++) {
        size_t number = (size_t)first + i;
        JumpWalk walk = start;
        double jumped = 0;
        for (CurvePosition near; next_jump(&walk, &near);) {
            jumped += number_at(curve, &walk.at, number) - number_at(curve, &near, number);
        }
        values[i] = (float)(number_at(curve, &walk.end, number) - jumped);
    }
}

Quat curve_travel_rotation(const Curve *curve, CurveTravel travel)
{
    if (travel.from == travel.to) {
        return curve_rotation(curve, travel.to);
    }
    JumpWalk walk = begin_walk(curve, travel);
    TurnWithoutJumps turn = {0};
    for (CurvePosition near; next_jump(&walk, &near);) {
        turn_skip_jump(&turn, rotation_at(curve, near), rotation_at(curve, walk.at));
    }
    return turn_reach(&turn, rotation_at(curve, walk.end));
}
