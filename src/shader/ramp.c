/* Prepares a colour ramp: samples it into a table. */
#include <string.h>

#include "shader/prepare.h"
#include "shader/prepared.h"

enum {
    RAMP_INTERPOLATION = 1,
    RAMP_MODE,
    RAMP_HUE,
    RAMP_STOP_COUNT,
    RAMP_FIRST_STOP
};

typedef enum {
    RAMP_LINEAR,
    RAMP_EASE,
    RAMP_CARDINAL,
    RAMP_B_SPLINE,
    RAMP_CONSTANT
} RampInterpolation;

typedef enum {
    RAMP_IN_RGB,
    RAMP_IN_HSV,
    RAMP_IN_HSL
} RampMode;

typedef enum {
    HUE_NEAR,
    HUE_FAR,
    HUE_CLOCKWISE,
    HUE_ANTICLOCKWISE
} HueDirection;

typedef struct {
    float position;
    float channels[4];
} RampStop;

typedef struct {
    RampStop stops[GRAPH_MOST_STOPS];
    int count;
    RampInterpolation interpolation;
    RampMode mode;
    HueDirection hue;
} Ramp;

/* Hue, saturation, and value or lightness. */
static void to_cylinder(RampMode mode, float channels[4])
{
    float r = channels[0];
    float g = channels[1];
    float b = channels[2];
    float high = max_float(r, max_float(g, b));
    float low = min_float(r, min_float(g, b));
    float chroma = high - low;
    float sixths = chroma == 0 ? 0
                   : high == r ? (g - b) / chroma
                   : high == g ? 2 + (b - r) / chroma
                               : 4 + (r - g) / chroma;
    float most = mode == RAMP_IN_HSV ? high : 1 - fabsf(high + low - 1);
    channels[0] = sixths / 6 + (sixths < 0 ? 1.0f : 0.0f);
    channels[1] = most != 0 ? chroma / most : 0;
    channels[2] = mode == RAMP_IN_HSV ? high : min_float((high + low) / 2, 1);
}

static void from_cylinder(RampMode mode, float channels[4])
{
    float sixths = 6 * channels[0];
    float level = channels[2];
    float chroma = channels[1] * (mode == RAMP_IN_HSV ? level : 1 - fabsf(2 * level - 1));
    const float pure[3] = {fabsf(sixths - 3) - 1, 2 - fabsf(sixths - 2), 2 - fabsf(sixths - 4)};
    for (int i = 0; i < 3; i++) {
        channels[i] = level + chroma * (clamp_float(pure[i], 0, 1) - (mode == RAMP_IN_HSV ? 1.0f : 0.5f));
    }
}

static float blend_hues(HueDirection direction, float from, float to, float share)
{
    float step = to - from;
    float other_way = step > 0 ? step - 1 : step + 1;
    bool goes_round = direction == HUE_NEAR        ? fabsf(step) > 0.5f
                      : direction == HUE_FAR       ? fabsf(step) < 0.5f
                      : direction == HUE_CLOCKWISE ? step < 0
                                                   : step > 0;
    float hue = from + (goes_round ? other_way : step) * share;
    return hue - floorf(hue);
}

static RampStop blend_pair(const Ramp *ramp, RampStop from, RampStop to, float share)
{
    if (ramp->mode != RAMP_IN_RGB) {
        to_cylinder(ramp->mode, from.channels);
        to_cylinder(ramp->mode, to.channels);
    }
    RampStop result = {0};
    for (int i = 0; i < 4; i++) {
        result.channels[i] = lerp_float(from.channels[i], to.channels[i], share);
    }
    if (ramp->mode != RAMP_IN_RGB) {
        result.channels[0] = blend_hues(ramp->hue, from.channels[0], to.channels[0], share);
        from_cylinder(ramp->mode, result.channels);
    }
    return result;
}

static RampStop stop_at(const Ramp *ramp, int index)
{
    RampStop stop = ramp->stops[index < 0 ? 0 : index < ramp->count ? index : ramp->count - 1];
    stop.position = index < 0 ? 0 : index < ramp->count ? stop.position : 1;
    return stop;
}

/* A uniform cubic B-spline, or a cardinal spline with Blender's tension, over the four stops around. */
static RampStop blend_four(const Ramp *ramp, int next, float t)
{
    const float TENSION = 0.71f;
    float s = 1 - t;
    const float cardinal[4] = {-TENSION * t * s * s, 1 + t * t * ((2 - TENSION) * t + TENSION - 3),
                               1 + s * s * ((2 - TENSION) * s + TENSION - 3), -TENSION * t * t * s};
    const float b_spline[4] = {s * s * s / 6, 2.0f / 3 - t * t * (1 - t / 2), 2.0f / 3 - s * s * (1 - s / 2),
                               t * t * t / 6};
    RampStop result = {0};
    for (int i = 0; i < 4; i++) {
        for (int k = 0; k < 4; k++) {
            float weight = ramp->interpolation == RAMP_CARDINAL ? cardinal[k] : b_spline[k];
            result.channels[i] += weight * stop_at(ramp, next - 2 + k).channels[i];
        }
        result.channels[i] = clamp_float(result.channels[i], 0, 1);
    }
    return result;
}

static RampStop sample_ramp(const Ramp *ramp, float position)
{
    int next = 0;
    while (next < ramp->count && ramp->stops[next].position <= position) {
        next++;
    }
    RampStop from = stop_at(ramp, next - 1);
    RampStop to = stop_at(ramp, next);
    float span = to.position - from.position;
    float share = span > 0 ? (position - from.position) / span : 0;
    bool is_spline = ramp->interpolation == RAMP_CARDINAL || ramp->interpolation == RAMP_B_SPLINE;
    if (is_spline && ramp->count > 1) {
        return blend_four(ramp, next, share);
    }
    if (ramp->interpolation == RAMP_CONSTANT || next == 0 || next == ramp->count) {
        return from;
    }
    return blend_pair(ramp, from, to,
                      ramp->interpolation == RAMP_EASE ? share * share * (3 - 2 * share) : share);
}

/* Keys may move the stops past each other. */
static void sort_stops(const ShaderValue *values, Ramp *ramp)
{
    for (int i = 0; i < ramp->count; i++) {
        const ShaderValue *given = &values[RAMP_FIRST_STOP + i * STOP_VALUE_COUNT];
        Vec3 color = given[STOP_COLOR].vector;
        RampStop stop = {given[STOP_POSITION].number, {color.x, color.y, color.z, given[STOP_ALPHA].number}};
        int at = i;
        for (; at > 0 && ramp->stops[at - 1].position > stop.position; at--) {
            ramp->stops[at] = ramp->stops[at - 1];
        }
        ramp->stops[at] = stop;
    }
}

bool prepare_ramp(const ShaderCompiler *compiler, const ShaderValue *values, const void **data)
{
    Ramp ramp = {.count = values[RAMP_STOP_COUNT].integer,
                 .mode = (RampMode)values[RAMP_MODE].integer,
                 .hue = (HueDirection)values[RAMP_HUE].integer};
    ramp.interpolation =
        ramp.mode == RAMP_IN_RGB ? (RampInterpolation)values[RAMP_INTERPOLATION].integer : RAMP_LINEAR;
    sort_stops(values, &ramp);
    PreparedTable table = {.high = 1};
    for (int i = 0; i <= TABLE_STEPS; i++) {
        RampStop stop = sample_ramp(&ramp, (float)i / TABLE_STEPS);
        memcpy(&table.samples[i], stop.channels, sizeof stop.channels);
    }
    return keep_prepared(compiler, &table, sizeof table, data);
}
