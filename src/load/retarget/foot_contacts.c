/* Holds the heel and the toe where they land, and eases from and back to the take's own way between, after
 * Kovar, Schreiner and Gleicher (2002). */
#include "load/retarget/foot_contacts.h"

#include "base/memory.h"

/* Lengths are in legs, and speeds in legs a second. */
#define FASTEST_ON_FLOOR 0.45f
#define FASTEST_ELSEWHERE 0.15f
#define HIGHEST_ON_FLOOR 0.05f
#define LOWEST_ON_FLOOR (-0.12f) /* what lies lower has gone down a step */
#define MOST_TILT 0.03f          /* by which a planted point may lie above the other */
#define MOST_CREEP 0.1f          /* a foot that creeps further is let go for a moment */

/* Seconds. */
#define SPEED_REACH 0.03
#define SHORTEST_CONTACT 0.04
#define SHORTEST_LIFT 0.08
#define EASING_TIME 0.25

/* A vector for each sample, of which only some are given. */
typedef struct {
    Vec3 value;
    bool is_given;
} FootCorrection;

static bool is_on_floor(const FootTrack *track, float height)
{
    return height > LOWEST_ON_FLOOR * track->leg_length && height < HIGHEST_ON_FLOOR * track->leg_length;
}

/* By the take's own floor, since a target's foot may be tilted where the recorded one is flat; and off that
 * floor, as on a stair, by the foot's other point. */
static bool is_lifted(const FootTrack *track, size_t sample, int point)
{
    const Vec3 *recorded = track->samples[sample].recorded;
    float height = recorded[point].y - track->recorded_floors[point];
    float other = recorded[1 - point].y - track->recorded_floors[1 - point];
    return track->has_toe && height - max_float(other, 0) > MOST_TILT * track->leg_length;
}

static void mark_slow_samples(const FootTrack *track, int point)
{
    size_t before = 0;
    size_t after = 0;
    for (size_t i = 0; i < track->count; i++) {
        while (before < i && track->times[before + 1] <= track->times[i] - SPEED_REACH) {
            before++;
        }
        while (after + 1 < track->count && track->times[after] < track->times[i] + SPEED_REACH) {
            after++;
        }
        FootSample *sample = &track->samples[i];
        float height = sample->recorded[point].y - track->recorded_floors[point];
        float fastest = is_on_floor(track, height) ? FASTEST_ON_FLOOR : FASTEST_ELSEWHERE;
        float way =
            vec3_distance(track->samples[before].recorded[point], track->samples[after].recorded[point]);
        sample->is_planted[point] =
            !is_lifted(track, i, point) &&
            way <= fastest * track->leg_length * (track->times[after] - track->times[before]);
    }
}

/* Reverses each stretch of samples that are `is_planted` for less than `shortest`, unless the take cuts it.
 */
static void drop_short_stretches(const FootTrack *track, int point, bool is_planted, double shortest)
{
    for (size_t first = 0, end = 0; first < track->count; first = end) {
        bool state = track->samples[first].is_planted[point];
        while (end < track->count && track->samples[end].is_planted[point] == state) {
            end++;
        }
        bool is_short = state == is_planted && first > 0 && end < track->count &&
                        track->times[end] - track->times[first] < shortest;
        for (size_t i = first; is_short && i < end; i++) {
            track->samples[i].is_planted[point] = !state;
        }
    }
}

static void release_creeping(const FootTrack *track)
{
    Vec3 starts[FOOT_POINT_COUNT] = {0};
    double free_until = -INFINITY;
    for (size_t i = 0; i < track->count; i++) {
        FootSample *sample = &track->samples[i];
        for (int point = 0; point < FOOT_POINT_COUNT; point++) {
            if (i == 0 || !sample[-1].is_planted[point]) {
                starts[point] = sample->recorded[point];
            } else if (sample->is_planted[point] && vec3_distance(starts[point], sample->recorded[point]) >
                                                        MOST_CREEP * track->leg_length) {
                free_until = track->times[i] + EASING_TIME;
            }
        }
        for (int point = 0; point < FOOT_POINT_COUNT; point++) {
            sample->is_planted[point] &= track->times[i] >= free_until;
        }
    }
}

static bool touches(const FootSample *sample)
{
    return sample->is_planted[FOOT_ANKLE] || sample->is_planted[FOOT_TOE];
}

/* The end of `arm`, once that is tilted about `pivot` to reach a height. */
static Vec3 tilted_to(Vec3 pivot, Vec3 arm, float height)
{
    float length = vec3_length(arm);
    float rise = clamp_float(height - pivot.y, -length, length);
    Vec3 level = vec3_normalize(vec3(arm.x, 0, arm.z));
    return vec3_add_scaled(vec3(pivot.x, pivot.y + rise, pivot.z), level,
                           sqrtf(max_float(length * length - rise * rise, 0)));
}

/* The height above the floor of what a contact stands on. */
static float level_of(const FootTrack *track, size_t first, size_t end)
{
    double sum = 0;
    for (size_t i = first; i < end; i++) {
        int point = track->samples[i].is_planted[FOOT_TOE] ? FOOT_TOE : FOOT_ANKLE;
        sum += track->samples[i].recorded[point].y - track->recorded_floors[point];
    }
    float mean = (float)(sum / (double)(end - first));
    return is_on_floor(track, mean) ? 0 : mean;
}

/* A point that lands while the other is held lands a foot's length from it. */
static void anchor_contact(const FootTrack *track, size_t first, size_t end)
{
    float level = level_of(track, first, end);
    Vec3 anchors[FOOT_POINT_COUNT] = {0};
    bool is_held[FOOT_POINT_COUNT] = {false, false};
    for (size_t i = first; i < end; i++) {
        FootSample *sample = &track->samples[i];
        for (int point = 0; point < FOOT_POINT_COUNT; point++) {
            Vec3 posed = sample->posed[point];
            float height = track->floors[point] + level;
            if (sample->is_planted[point] && !is_held[point]) {
                anchors[point] =
                    is_held[1 - point]
                        ? tilted_to(anchors[1 - point], vec3_sub(posed, sample->posed[1 - point]), height)
                        : vec3(posed.x, height, posed.z);
                is_held[point] = true;
            }
        }
        for (int point = 0; point < FOOT_POINT_COUNT; point++) {
            is_held[point] = sample->is_planted[point];
            sample->goals[point] = anchors[point];
        }
    }
}

/* Moves a contact to the middle of where the foot would slide. At an end of the take it goes to where the
 * foot is there, so that a loop still closes. */
static void centre_contact(const FootTrack *track, size_t first, size_t end)
{
    size_t from = first > 0 && end == track->count ? end - 1 : first;
    size_t to = first == 0 ? 1 : end;
    Vec3 sum = {0};
    for (size_t i = from; i < to; i++) {
        const FootSample *sample = &track->samples[i];
        int point = sample->is_planted[FOOT_ANKLE] ? FOOT_ANKLE : FOOT_TOE;
        sum = vec3_add(sum, vec3_sub(sample->posed[point], sample->goals[point]));
    }
    for (size_t i = first; i < end; i++) {
        for (int point = 0; point < FOOT_POINT_COUNT; point++) {
            Vec3 *goal = &track->samples[i].goals[point];
            *goal = vec3_add_scaled(*goal, vec3(sum.x, 0, sum.z), 1 / (float)(to - from));
        }
    }
}

static float eased_share(double elapsed, double duration)
{
    float left = elapsed < duration ? (float)(1 - elapsed / duration) : 0;
    return left * left * (3 - 2 * left);
}

/* What is not given fades from the given value before it, and into the one after it. */
static void fill_gaps(const FootTrack *track, FootCorrection *corrections)
{
    for (size_t first = 0, end = 0; first < track->count; first = ++end) {
        while (end < track->count && !corrections[end].is_given) {
            end++;
        }
        double from = first > 0 ? track->times[first - 1] : -INFINITY;
        double to = end < track->count ? track->times[end] : INFINITY;
        Vec3 before = first > 0 ? corrections[first - 1].value : vec3(0, 0, 0);
        Vec3 after = end < track->count ? corrections[end].value : vec3(0, 0, 0);
        double duration = fmin(to - from, EASING_TIME);
        for (size_t i = first; i < end; i++) {
            corrections[i].value =
                vec3_add_scaled(vec3_scale(before, eased_share(track->times[i] - from, duration)), after,
                                eased_share(to - track->times[i], duration));
        }
    }
}

/* A point that is not held is raised out of the floor, by tilting the foot where it can be. */
static void keep_above_floor(const FootTrack *track, FootSample *sample)
{
    Vec3 *goals = sample->goals;
    for (int point = 0; point < (track->has_toe ? FOOT_POINT_COUNT : 1); point++) {
        float height = sample->recorded[point].y - track->recorded_floors[point];
        float lowest = track->floors[point] + min_float(height - LOWEST_ON_FLOOR * track->leg_length, 0);
        float lack = lowest - goals[point].y;
        if (sample->is_planted[point] || !(lack > 0)) {
            continue;
        }
        if (point == FOOT_TOE || sample->is_planted[FOOT_TOE]) {
            goals[point] = tilted_to(goals[1 - point], vec3_sub(goals[point], goals[1 - point]), lowest);
        } else {
            goals[FOOT_ANKLE].y += lack;
            goals[FOOT_TOE].y += lack;
        }
    }
}

static Vec3 along_foot(const Vec3 points[FOOT_POINT_COUNT])
{
    return vec3_sub(points[FOOT_TOE], points[FOOT_ANKLE]);
}

/* The turn of the foot is known where both points are held, and its place where either is. */
static void ease_goals(const FootTrack *track, FootCorrection *turns, FootCorrection *moves)
{
    for (size_t i = 0; i < track->count; i++) {
        const FootSample *sample = &track->samples[i];
        if (sample->is_planted[FOOT_ANKLE] && sample->is_planted[FOOT_TOE]) {
            Quat turn = quat_between(along_foot(sample->posed), along_foot(sample->goals));
            turns[i] = (FootCorrection){quat_to_vector(turn), true};
        }
    }
    fill_gaps(track, turns);
    for (size_t i = 0; i < track->count; i++) {
        const FootSample *sample = &track->samples[i];
        turns[i].value = quat_rotate(quat_from_vector(turns[i].value), along_foot(sample->posed));
        Vec3 ankle = sample->is_planted[FOOT_ANKLE] ? sample->goals[FOOT_ANKLE]
                                                    : vec3_sub(sample->goals[FOOT_TOE], turns[i].value);
        moves[i] = (FootCorrection){vec3_sub(ankle, sample->posed[FOOT_ANKLE]), touches(sample)};
    }
    fill_gaps(track, moves);
    for (size_t i = 0; i < track->count; i++) {
        FootSample *sample = &track->samples[i];
        sample->goals[FOOT_ANKLE] = vec3_add(sample->posed[FOOT_ANKLE], moves[i].value);
        sample->goals[FOOT_TOE] = vec3_add(sample->goals[FOOT_ANKLE], turns[i].value);
        keep_above_floor(track, sample);
    }
}

bool foot_contacts_find(const FootTrack *track)
{
    FootCorrection *corrections = NEW(FootCorrection, 2 * track->count);
    if (!corrections) {
        return false;
    }
    for (int point = 0; point < (track->has_toe ? FOOT_POINT_COUNT : 1); point++) {
        mark_slow_samples(track, point);
        drop_short_stretches(track, point, false, SHORTEST_LIFT);
        drop_short_stretches(track, point, true, SHORTEST_CONTACT);
    }
    release_creeping(track);
    for (size_t first = 0, end = 0; first < track->count; first = ++end) {
        while (end < track->count && touches(&track->samples[end])) {
            end++;
        }
        if (end > first) {
            anchor_contact(track, first, end);
            centre_contact(track, first, end);
        }
    }
    ease_goals(track, corrections, corrections + track->count);
    free(corrections);
    return true;
}
