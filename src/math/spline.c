/* The tangents of each kind of spline.
 *
 * Every rule is written in the rises from key to key. A rotation's rise is the rotation vector that leads to
 * the next key. That vector is the same in the axes of both keys, so the rules for numbers give angular
 * velocities. */
#include "math/spline.h"

#include <string.h>

/* The work on one of a key's numbers. */
typedef struct {
    SplineKeys given;
    uint32_t number;
    double *rises;  /* for each span */
    double *ratios; /* for each key: the two halves of the natural spline's elimination */
    double *slopes;
    float *values;
    float *in_tangents;
    float *out_tangents;
    HandleReach *reaches;
} SplineBuilder;

/* Spans of one kind in a row, by their first and last keys. */
typedef struct {
    uint32_t first;
    uint32_t last;
} SpanRun;

static size_t slot(const SplineBuilder *builder, uint32_t key)
{
    return (size_t)key * builder->given.width + builder->number;
}

static double duration(const SplineBuilder *builder, uint32_t span)
{
    return builder->given.keys[span + 1].time - builder->given.keys[span].time;
}

static double chord(const SplineBuilder *builder, uint32_t span)
{
    return builder->rises[span] / duration(builder, span);
}

/* Beyond the ends of a run, its spans are mirrored. */
static uint32_t span_near(SpanRun run, uint32_t key, int step)
{
    int64_t span = (int64_t)key + step;
    while (span < run.first || span >= run.last) {
        span = 2 * (int64_t)(span < run.first ? run.first : run.last) - 1 - span;
    }
    return (uint32_t)span;
}

static void set_slope(SplineBuilder *builder, SpanRun run, uint32_t key, double slope)
{
    if (key > run.first) {
        builder->in_tangents[slot(builder, key)] = (float)slope;
    }
    if (key < run.last) {
        builder->out_tangents[slot(builder, key)] = (float)slope;
    }
}

static double catmull_rom_slope(const SplineBuilder *builder, uint32_t key)
{
    SpanRun whole = {0, builder->given.count - 1};
    uint32_t before = span_near(whole, key, -1);
    uint32_t after = span_near(whole, key, 0);
    return (builder->rises[before] + builder->rises[after]) /
           (duration(builder, before) + duration(builder, after));
}

/* A cubic cannot overshoot while its slopes are within three times its chord's (Fritsch and Carlson 1980). */
static double automatic_slope(const SplineBuilder *builder, uint32_t key)
{
    if (key == 0 || key + 1 == builder->given.count || !(builder->rises[key - 1] * builder->rises[key] > 0)) {
        return 0;
    }
    double limit = 3 * fmin(fabs(chord(builder, key - 1)), fabs(chord(builder, key)));
    return fmin(fmax(catmull_rom_slope(builder, key), -limit), limit);
}

/* The second derivatives agree at each key and vanish at the ends. The system is tridiagonal and diagonally
 * dominant, so it is solved without pivoting. */
static void fit_natural(SplineBuilder *builder, SpanRun run)
{
    double ratio = 0;
    double slope = 0;
    for (uint32_t key = run.first; key <= run.last; key++) {
        double before = key > run.first ? 1 / duration(builder, key - 1) : 0;
        double after = key < run.last ? 1 / duration(builder, key) : 0;
        double pull = 3 * (before * chord(builder, span_near(run, key, -1)) +
                           after * chord(builder, span_near(run, key, 0)));
        double pivot = 2 * (before + after) - before * ratio;
        ratio = builder->ratios[key] = after / pivot;
        slope = builder->slopes[key] = (pull - before * slope) / pivot;
    }
    for (uint32_t key = run.last + 1; key-- > run.first;) {
        slope = builder->slopes[key] - builder->ratios[key] * slope;
        set_slope(builder, run, key, slope);
    }
}

/* The knots are the keys' times. Only three basis functions are not zero at a knot, and they give the value
 * and slope there. Mirroring makes the curve end on its end keys. `values` gets the shift from each key. */
static void fit_bspline(SplineBuilder *builder, SpanRun run)
{
    for (uint32_t key = run.first; key <= run.last; key++) {
        uint32_t before = span_near(run, key, -1);
        uint32_t after = span_near(run, key, 0);
        double early = duration(builder, before);
        double late = duration(builder, after);
        double both = early + late;
        double back =
            builder->rises[before] * late / (both + duration(builder, span_near(run, key, -2))) / both;
        double on = builder->rises[after] * early / (both + duration(builder, span_near(run, key, 1))) / both;
        set_slope(builder, run, key, 3 * (back + on));
        builder->values[slot(builder, key)] = (float)(on * early - back * late);
    }
}

/* `side` is 0 before the key and 1 after it. A handle that is longer than its span is shortened to fit. */
static void fit_side(SplineBuilder *builder, uint32_t span, uint32_t side)
{
    uint32_t key = span + 1 - side;
    const SplineKey *given = &builder->given.keys[key];
    float *tangent = &(side ? builder->out_tangents : builder->in_tangents)[slot(builder, key)];
    Interpolation interpolation = builder->given.keys[span].interpolation;
    if (interpolation == INTERPOLATION_HERMITE) {
        *tangent = given->sides ? given->sides[side].tangent[builder->number] : 0;
    } else if (interpolation == INTERPOLATION_CATMULL_ROM) {
        *tangent = (float)catmull_rom_slope(builder, key);
    } else if (interpolation != INTERPOLATION_BEZIER) {
        *tangent = interpolation == INTERPOLATION_STEP ? 0 : (float)chord(builder, span);
    } else if (given->sides && given->sides[side].has_handle) {
        double reach = fabs(given->sides[side].handle_time - given->time) / duration(builder, span);
        double height =
            (double)given->sides[side].handle_value[builder->number] - given->value[builder->number];
        *tangent = (float)((side ? 3 : -3) * height / fmax(reach, 1) / duration(builder, span));
        *(side ? &builder->reaches[key].out : &builder->reaches[key].in) = (float)fmin(reach, 1);
    } else {
        *tangent = (float)automatic_slope(builder, key);
    }
}

/* The slope with which linear extrapolation goes on: that of the end key's outer side if it is given, else
 * that of its inner side. */
static void fit_end(SplineBuilder *builder, uint32_t side)
{
    uint32_t key = side ? builder->given.count - 1 : 0;
    const SplineKey *given = &builder->given.keys[key];
    const SplineSide *outer = given->sides ? &given->sides[side] : NULL;
    double slope = (side ? builder->in_tangents : builder->out_tangents)[slot(builder, key)];
    if (outer && outer->has_handle && outer->handle_time != given->time) {
        slope = ((double)outer->handle_value[builder->number] - given->value[builder->number]) /
                (outer->handle_time - given->time);
    } else if (outer && given->interpolation == INTERPOLATION_HERMITE) {
        slope = outer->tangent[builder->number];
    } else if (builder->reaches) {
        float reach = side ? builder->reaches[key].in : builder->reaches[key].out;
        slope = reach > 0 ? slope * EVEN_REACH / reach : 0;
    }
    (side ? builder->out_tangents : builder->in_tangents)[slot(builder, key)] = (float)slope;
}

static Quat given_rotation(const SplineKey *key)
{
    return (Quat){key->value[0], key->value[1], key->value[2], key->value[3]};
}

static void fit_number(SplineBuilder *builder)
{
    const SplineKey *keys = builder->given.keys;
    uint32_t last = builder->given.count - 1;
    for (uint32_t span = 0; span < last; span++) {
        if (builder->given.is_rotation) {
            Quat turn =
                quat_multiply(quat_conjugate(given_rotation(&keys[span])), given_rotation(&keys[span + 1]));
            builder->rises[span] = vec3_at(quat_to_vector(turn), (int)builder->number);
        } else {
            builder->rises[span] =
                (double)keys[span + 1].value[builder->number] - keys[span].value[builder->number];
        }
    }
    for (SpanRun run = {0, 0}; run.last < last; run.first = run.last) {
        Interpolation interpolation = keys[run.first].interpolation;
        for (; run.last < last && keys[run.last].interpolation == interpolation; run.last++) {
            fit_side(builder, run.last, 1);
            fit_side(builder, run.last, 0);
        }
        if (interpolation == INTERPOLATION_NATURAL) {
            fit_natural(builder, run);
        } else if (interpolation == INTERPOLATION_BSPLINE) {
            fit_bspline(builder, run);
        }
    }
    fit_end(builder, 0);
    fit_end(builder, 1);
}

/* Turns the shifts from the keys, which only a B-spline has, into values. */
static void add_keys_to_shifts(SplineBuilder *builder)
{
    for (uint32_t key = 0; key < builder->given.count; key++) {
        const SplineKey *given = &builder->given.keys[key];
        float *value = &builder->values[(size_t)key * builder->given.width];
        if (builder->given.is_rotation) {
            Quat moved =
                quat_multiply(given_rotation(given), quat_from_vector(vec3(value[0], value[1], value[2])));
            memcpy(value, &moved, sizeof moved);
            continue;
        }
        for (uint32_t number = 0; number < builder->given.width; number++) {
            value[number] += given->value[number];
        }
    }
}

static bool copy_keys(Arena *arena, SplineKeys given, Curve *curve)
{
    double *times = ARENA_NEW(arena, double, given.count);
    uint8_t *interpolations = ARENA_NEW(arena, uint8_t, given.count);
    bool has_controls = false;
    for (uint32_t key = 0; times && interpolations && key < given.count; key++) {
        Interpolation interpolation = given.keys[key].interpolation;
        /* Between quaternions a Hermite span would mean glTF's, which leaves the sphere. */
        bool is_spherical = given.is_rotation && interpolation == INTERPOLATION_HERMITE;
        times[key] = given.keys[key].time;
        interpolations[key] = (uint8_t)(is_spherical ? INTERPOLATION_CATMULL_ROM : interpolation);
        has_controls |= interpolation == INTERPOLATION_BSPLINE;
    }
    float *controls = has_controls ? arena_new(arena, given.count, given.width * sizeof(float)) : NULL;
    for (uint32_t key = 0; controls && key < given.count; key++) {
        memcpy(&controls[(size_t)key * given.width], given.keys[key].value, given.width * sizeof(float));
    }
    curve->key_count = given.count;
    curve->width = given.width;
    curve->times = times;
    curve->interpolations = interpolations;
    curve->controls = controls;
    return times && interpolations && (controls || !has_controls);
}

/* Only a curve with handles needs them. */
static bool add_reaches(Arena *arena, SplineBuilder *builder)
{
    bool has_handles = false;
    for (uint32_t key = 0; key < builder->given.count; key++) {
        const SplineSide *sides = builder->given.keys[key].sides;
        has_handles |= sides && (sides[0].has_handle || sides[1].has_handle);
    }
    builder->reaches = has_handles ? ARENA_NEW(arena, HandleReach, builder->given.count) : NULL;
    for (uint32_t key = 0; builder->reaches && key < builder->given.count; key++) {
        builder->reaches[key] = (HandleReach){EVEN_REACH, EVEN_REACH};
    }
    return builder->reaches || !has_handles;
}

bool spline_build(Arena *arena, SplineKeys keys, Curve *curve)
{
    size_t size = (size_t)keys.count * keys.width;
    float *numbers = ARENA_NEW(arena, float, 3 * size);
    double *scratch = NEW(double, 3 * (size_t)keys.count);
    SplineBuilder builder = {.given = keys, .rises = scratch, .values = numbers};
    if (!numbers || !scratch || !copy_keys(arena, keys, curve) || !add_reaches(arena, &builder)) {
        free(scratch);
        return false;
    }
    builder.ratios = scratch + keys.count;
    builder.slopes = builder.ratios + keys.count;
    builder.in_tangents = numbers + size;
    builder.out_tangents = builder.in_tangents + size;
    for (; builder.number < (keys.is_rotation ? 3 : keys.width); builder.number++) {
        fit_number(&builder);
    }
    add_keys_to_shifts(&builder);
    curve->values = builder.values;
    curve->in_tangents = builder.in_tangents;
    curve->out_tangents = builder.out_tangents;
    curve->reaches = builder.reaches;
    free(scratch);
    return true;
}
