/* A spline through space that is travelled by distance, with a frame that never flips. */
#include "math/arc_path.h"

#include "math/elementary.h"
#include "math/quadrature.h"
#include "math/spline.h"

enum {
    STATIONS_IN_SPAN = 32,
    /* A closed path is fitted with this many points repeated at each end. A natural spline forgets its ends
     * by a factor of at least 2 a point. */
    WRAPPED_POINTS = 24
};

/* The sine of the angle from the vertical within which "level" means too little to follow. */
#define STEEP 0.3f

typedef struct {
    Vec3 points[4];
} Bezier;

typedef struct {
    double distance;
    Vec3 right;
} ArcSample;

struct ArcPath {
    size_t span_count;
    Bezier *spans;
    size_t last_sample;
    ArcSample *samples; /* at even steps of each span's parameter */
    bool closed;
};

static Vec3 bezier_point(const Bezier *span, float at)
{
    const Vec3 *p = span->points;
    Vec3 middle = vec3_lerp(p[1], p[2], at);
    return vec3_lerp(vec3_lerp(vec3_lerp(p[0], p[1], at), middle, at),
                     vec3_lerp(middle, vec3_lerp(p[2], p[3], at), at), at);
}

static Vec3 bezier_velocity(const Bezier *span, float at)
{
    const Vec3 *p = span->points;
    Vec3 middle = vec3_sub(p[2], p[1]);
    return vec3_scale(vec3_lerp(vec3_lerp(vec3_sub(p[1], p[0]), middle, at),
                                vec3_lerp(middle, vec3_sub(p[3], p[2]), at), at),
                      3);
}

static double bezier_speed(const void *span, double at)
{
    return vec3_length(bezier_velocity(span, (float)at));
}

/* Where the span stands still, as at a handle of no length, its direction is taken just beside. */
static Vec3 bezier_direction(const Bezier *span, float at)
{
    const float BESIDE = 1e-3f;
    Vec3 velocity = bezier_velocity(span, at);
    if (!(vec3_length(velocity) > 0)) {
        velocity = bezier_velocity(span, at < 0.5f ? at + BESIDE : at - BESIDE);
    }
    return vec3_length(velocity) > 0 ? vec3_normalize(velocity) : vec3(0, 0, -1);
}

static Vec3 curve_triple(const float *numbers, size_t key)
{
    return vec3(numbers[3 * key], numbers[3 * key + 1], numbers[3 * key + 2]);
}

/* The keys are spaced by their chords, which keeps unevenly spaced points from making loops. */
static bool fit_spans(ArcPath *path, ArcPoints given)
{
    static const Interpolation INTERPOLATIONS[] = {INTERPOLATION_NATURAL, INTERPOLATION_CATMULL_ROM,
                                                   INTERPOLATION_BSPLINE, INTERPOLATION_LINEAR};
    size_t margin = given.closed ? WRAPPED_POINTS : 0;
    size_t count = path->span_count + 1 + 2 * margin;
    SplineKey *keys = NEW(SplineKey, count);
    Vec3 previous = {0};
    for (size_t i = 0; keys && i < count; i++) {
        Vec3 point = given.points[(i + margin * (given.count - 1)) % given.count];
        double time = i > 0 ? keys[i - 1].time + vec3_distance(point, previous) : 0;
        keys[i] = (SplineKey){.time = i > 0 ? fmax(time, nextafter(keys[i - 1].time, INFINITY)) : 0,
                              .value = {point.x, point.y, point.z},
                              .interpolation = INTERPOLATIONS[given.spline]};
        previous = point;
    }
    Arena scratch = {0};
    Curve curve;
    bool ok = keys && spline_build(&scratch, (SplineKeys){keys, (uint32_t)count, 3, false}, &curve);
    for (size_t i = 0; ok && i < path->span_count; i++) {
        size_t key = i + margin;
        float third = (float)(curve.times[key + 1] - curve.times[key]) / 3;
        Vec3 from = curve_triple(curve.values, key);
        Vec3 to = curve_triple(curve.values, key + 1);
        path->spans[i] =
            (Bezier){{from, vec3_add_scaled(from, curve_triple(curve.out_tangents, key), third),
                      vec3_add_scaled(to, curve_triple(curve.in_tangents, key + 1), -third), to}};
    }
    free(keys);
    arena_free(&scratch);
    return ok;
}

static float station_parameter(size_t sample)
{
    return (float)(sample % STATIONS_IN_SPAN) / STATIONS_IN_SPAN;
}

static Vec3 station_direction(const ArcPath *path, size_t sample)
{
    return sample == path->last_sample
               ? bezier_direction(&path->spans[path->span_count - 1], 1)
               : bezier_direction(&path->spans[sample / STATIONS_IN_SPAN], station_parameter(sample));
}

static void measure(ArcPath *path)
{
    for (size_t i = 0; i < path->last_sample; i++) {
        double from = station_parameter(i);
        path->samples[i + 1].distance =
            path->samples[i].distance +
            quadrature(bezier_speed, &path->spans[i / STATIONS_IN_SPAN], from, from + 1.0 / STATIONS_IN_SPAN);
    }
}

static float angle_about(Vec3 axis, Vec3 from, Vec3 to)
{
    return (float)portable_atan2(vec3_dot(vec3_cross(from, to), axis), vec3_dot(from, to));
}

/* Rolls the stations after `first` by more and more, up to `angle` at `last`. */
static void spread_roll(ArcPath *path, size_t first, size_t last, float angle)
{
    double start = path->samples[first].distance;
    double length = path->samples[last].distance - start;
    for (size_t i = first + 1; i <= last; i++) {
        double share = length > 0 ? (path->samples[i].distance - start) / length : 1;
        Quat roll = quat_from_axis_angle(station_direction(path, i), angle * (float)share);
        path->samples[i].right = quat_rotate(roll, path->samples[i].right);
    }
}

static Vec3 carried_right(const ArcPath *path, size_t from, size_t to)
{
    Quat bend = quat_between(station_direction(path, from), station_direction(path, to));
    return vec3_normalize(quat_rotate(bend, path->samples[from].right));
}

/* Level wherever it can be. Through a steep stretch the frame is carried along without twisting (Bishop
 * 1975), and comes out level the nearer way up, so that a loop is flown upside down at its top. */
static void orient(ArcPath *path, Vec3 up)
{
    ArcSample *samples = path->samples;
    size_t level = 0;
    while (level < path->last_sample && vec3_length(vec3_cross(station_direction(path, level), up)) < STEEP) {
        level++;
    }
    Vec3 forward = station_direction(path, level);
    Vec3 across = vec3_cross(forward, up);
    samples[level].right = vec3_length(across) > 1e-3f ? vec3_normalize(across) : vec3_perpendicular(forward);
    for (size_t i = level; i-- > 0;) {
        samples[i].right = carried_right(path, i + 1, i);
    }
    for (size_t i = level + 1; i <= path->last_sample; i++) {
        forward = station_direction(path, i);
        across = vec3_cross(forward, up);
        samples[i].right = carried_right(path, i - 1, i);
        if (vec3_length(across) >= STEEP) {
            across = vec3_scale(across, vec3_dot(across, samples[i].right) < 0 ? -1 : 1);
            spread_roll(path, level, i, angle_about(forward, samples[i].right, across));
            samples[i].right = vec3_normalize(across);
            level = i;
        }
    }
    if (path->closed) {
        Vec3 arrives = carried_right(path, path->last_sample, 0);
        spread_roll(path, 0, path->last_sample,
                    angle_about(station_direction(path, 0), arrives, samples[0].right));
    }
}

const ArcPath *arc_path_build(Arena *arena, ArcPoints points)
{
    ArcPath *path = ARENA_NEW(arena, ArcPath, 1);
    if (!path) {
        return NULL;
    }
    size_t gaps = points.closed ? points.count : points.count - 1;
    path->closed = points.closed;
    path->span_count = points.spline == ARC_BEZIER ? gaps / 3 : gaps;
    path->last_sample = path->span_count * STATIONS_IN_SPAN;
    path->spans = ARENA_NEW(arena, Bezier, path->span_count);
    path->samples = ARENA_NEW(arena, ArcSample, path->last_sample + 1);
    if (!path->spans || !path->samples || (points.spline != ARC_BEZIER && !fit_spans(path, points))) {
        return NULL;
    }
    for (size_t i = 0; points.spline == ARC_BEZIER && i < 4 * path->span_count; i++) {
        path->spans[i / 4].points[i % 4] = points.points[(i - i / 4) % points.count];
    }
    measure(path);
    orient(path, points.up);
    return path;
}

double arc_path_length(const ArcPath *path)
{
    return path->samples[path->last_sample].distance;
}

static size_t station_before(const ArcPath *path, double distance)
{
    size_t sample = 0;
    for (size_t count = path->last_sample; count > 1; count -= count / 2) {
        sample += path->samples[sample + count / 2].distance <= distance ? count / 2 : 0;
    }
    return sample;
}

ArcFrame arc_path_at(const ArcPath *path, double distance)
{
    enum {
        NEWTON_ROUNDS = 3
    };
    double length = arc_path_length(path);
    distance = path->closed && length > 0 ? distance - length * floor(distance / length) : distance;
    distance = fmin(fmax(distance, 0), length);
    size_t index = station_before(path, distance);
    const ArcSample *sample = &path->samples[index];
    const Bezier *span = &path->spans[index / STATIONS_IN_SPAN];
    double beyond = distance - sample->distance;
    double share = beyond > 0 ? beyond / (sample[1].distance - sample->distance) : 0;
    double from = station_parameter(index);
    double at = from + share / STATIONS_IN_SPAN;
    for (int round = 0; round < NEWTON_ROUNDS && bezier_speed(span, at) > 0; round++) {
        at -= (quadrature(bezier_speed, span, from, at) - beyond) / bezier_speed(span, at);
        at = fmin(fmax(at, from), from + 1.0 / STATIONS_IN_SPAN);
    }
    Vec3 forward = bezier_direction(span, (float)at);
    Quat bend = quat_between(station_direction(path, index + 1), forward);
    Vec3 next = quat_rotate(bend, sample[1].right);
    bend = quat_between(station_direction(path, index), forward);
    Vec3 right = vec3_lerp(quat_rotate(bend, sample->right), next, (float)share);
    return (ArcFrame){bezier_point(span, (float)at), forward, vec3_normalize(right)};
}

float arc_path_turning(const ArcPath *path, double distance)
{
    double reach = arc_path_length(path) / (double)path->span_count / 2;
    if (!(reach > 0)) {
        return 0;
    }
    ArcFrame here = arc_path_at(path, distance);
    Vec3 axis = vec3_cross(here.forward, here.right);
    Vec3 behind = quat_to_vector(quat_between(arc_path_at(path, distance - reach).forward, here.forward));
    Vec3 ahead = quat_to_vector(quat_between(here.forward, arc_path_at(path, distance + reach).forward));
    return vec3_dot(vec3_add(behind, ahead), axis) / (float)(2 * reach);
}
