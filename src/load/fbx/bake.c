/* Chooses the times at which to sample FBX curves, and makes channels of the samples. */
#include "load/fbx/bake.h"

#include <string.h>

/* Frames at 24, 30 and 60 a second all fall on these samples. */
#define SAMPLES_PER_SECOND 120.0

/* A span of more than about ten minutes is sampled more thinly. */
#define MOST_SAMPLES_IN_A_SPAN 65536

/* Keys that lie closer are a baked motion already. */
#define LONGEST_UNDIVIDED (1.0 / 20)

static void add_input(FbxBaker *baker, const FbxCurve *curve)
{
    if (curve && !ARRAY_PUSH(&baker->inputs, curve)) {
        (void)import_fail_memory(baker->import);
    }
}

void fbx_bake_input(FbxBaker *baker, const FbxAnimated *property)
{
    for (const FbxBinding *binding = property->first; binding; binding = binding->next) {
        baker->has_bindings = true;
        add_input(baker, binding->layer->weight_curve);
        for (int i = 0; i < 3; i++) {
            add_input(baker, binding->curves[i]);
        }
    }
}

bool fbx_has_keys(const FbxAnimated *property)
{
    const FbxBinding *binding = property->first;
    while (binding && !binding->curves[0] && !binding->curves[1] && !binding->curves[2]) {
        binding = binding->next;
    }
    return binding != NULL;
}

/* The allowance also bounds the time, since each sample reads every input. */
static bool add_time(FbxBaker *baker, double time)
{
    return import_charge(baker->import, 1, sizeof time) &&
           (ARRAY_PUSH(&baker->times, time) || import_fail_memory(baker->import));
}

static bool has_same_times(const Curve *a, const Curve *b)
{
    return a->key_count == b->key_count && memcmp(a->times, b->times, a->key_count * sizeof(double)) == 0;
}

/* The keys between two times, and the moment before each jump. */
static bool add_key_times(FbxBaker *baker, size_t input, double start, double end)
{
    const Curve *curve = &baker->inputs.items[input]->curve;
    bool are_listed = input > 0 && has_same_times(curve, &baker->inputs.items[input - 1]->curve);
    bool ok = import_charge(baker->import, curve->key_count, 1);
    for (uint32_t key = 0; ok && key < curve->key_count; key++) {
        double time = curve->times[key];
        bool jumps = key > 0 && curve->values[key] != curve->values[key - 1] &&
                     curve_interpolation(curve, key - 1) == INTERPOLATION_STEP;
        if (time > start && time <= end) {
            ok = (are_listed || add_time(baker, time)) &&
                 (!jumps || add_time(baker, fmax(time - FBX_JUMP_TIME, start)));
        }
    }
    return ok;
}

static int compare_times(const void *first, const void *second)
{
    double a = *(const double *)first;
    double b = *(const double *)second;
    return (a > b) - (a < b);
}

static void sort_times(FbxBaker *baker)
{
    double *times = baker->times.items;
    qsort(times, baker->times.count, sizeof *times, compare_times);
    size_t kept = 1;
    for (size_t i = 1; i < baker->times.count; i++) {
        times[kept] = times[i];
        kept += times[i] > times[kept - 1];
    }
    baker->times.count = kept;
}

/* A cubic with one value at four times has no other. A cycle may, so beyond its keys a curve is taken to
 * move. */
static bool is_still_between(const FbxBaker *baker, double from, double to)
{
    for (size_t i = 0; i < baker->inputs.count; i++) {
        const FbxCurve *input = baker->inputs.items[i];
        const Curve *curve = &input->curve;
        bool is_extrapolated = fmax(from, input->earliest) < fmin(to, curve->times[0]) ||
                               fmax(from, curve->times[curve->key_count - 1]) < fmin(to, input->latest);
        for (int third = 1; third <= 3; third++) {
            if (is_extrapolated ||
                fbx_curve_at(input, from + (to - from) * third / 3) != fbx_curve_at(input, from)) {
                return false;
            }
        }
    }
    return true;
}

static bool divide_long_spans(FbxBaker *baker)
{
    size_t count = baker->times.count;
    for (size_t i = 1; i < count; i++) {
        double from = baker->times.items[i - 1];
        double to = baker->times.items[i];
        if (!import_charge(baker->import, baker->inputs.count, 1)) {
            return false;
        }
        if (to - from <= LONGEST_UNDIVIDED || is_still_between(baker, from, to)) {
            continue;
        }
        int64_t first = (int64_t)floor((from + 4 * FBX_JUMP_TIME) * SAMPLES_PER_SECOND) + 1;
        int64_t stride = 1 + (int64_t)((to - from) * SAMPLES_PER_SECOND / MOST_SAMPLES_IN_A_SPAN);
        for (int64_t sample = first; (double)sample / SAMPLES_PER_SECOND < to - 4 * FBX_JUMP_TIME;
             sample += stride) {
            if (!add_time(baker, (double)sample / SAMPLES_PER_SECOND)) {
                return false;
            }
        }
    }
    if (baker->times.count > count) {
        sort_times(baker);
    }
    return true;
}

/* From when the inputs start to change until they stop, within the take. A take with no range of its own
 * does not extrapolate. */
static bool choose_times(FbxBaker *baker)
{
    const double LATEST = 1e8;
    const FbxTake *take = baker->take;
    bool has_range = take->start > -LATEST && take->end < LATEST;
    double start = baker->inputs.count > 0 ? INFINITY : 0;
    double end = -start;
    for (size_t i = 0; i < baker->inputs.count; i++) {
        const FbxCurve *input = baker->inputs.items[i];
        start = fmin(start, has_range ? input->earliest : input->curve.times[0]);
        end = fmax(end, has_range ? input->latest : input->curve.times[input->curve.key_count - 1]);
    }
    if (has_range) {
        start = fmin(fmax(start, take->start), take->end);
        end = fmin(fmax(end, take->start), take->end);
    }
    baker->times.count = 0;
    bool ok = add_time(baker, start) && add_time(baker, end);
    for (size_t i = 0; ok && i < baker->inputs.count; i++) {
        ok = add_key_times(baker, i, start, end);
    }
    if (ok) {
        sort_times(baker);
    }
    return ok && divide_long_spans(baker);
}

/* NULL if no span is a jump. */
static const uint8_t *mark_jumps(Import *import, const double *times, size_t count)
{
    uint8_t *interpolations = NULL;
    for (size_t i = 0; i + 1 < count; i++) {
        if (times[i + 1] - times[i] > 1.5 * FBX_JUMP_TIME) {
            continue;
        }
        if (!interpolations) {
            interpolations = IMPORT_KEPT(import, uint8_t, count);
            if (!interpolations) {
                return NULL;
            }
            memset(interpolations, INTERPOLATION_LINEAR, count);
        }
        interpolations[i] = INTERPOLATION_STEP;
    }
    return interpolations;
}

/* `samples` holds `stride` numbers for each time, of which the channel's come first. */
static bool add_channel(FbxBaker *baker, Channel channel, const Curve *timing, const float *samples,
                        size_t stride)
{
    size_t width = channel.curve.width;
    float *values = IMPORT_KEPT(baker->import, float, timing->key_count *width);
    for (size_t key = 0; values && key < timing->key_count; key++) {
        for (size_t i = 0; i < width; i++) {
            values[key * width + i] = samples[key * stride + i];
            if (!isfinite(samples[key * stride + i])) {
                return import_fail(baker->import, "the clip \"%s\" gives a value that is not finite",
                                   baker->take->name);
            }
        }
    }
    channel.curve.key_count = timing->key_count;
    channel.curve.times = timing->times;
    channel.curve.values = values;
    channel.curve.interpolations =
        channel.curve.interpolation == INTERPOLATION_LINEAR ? timing->interpolations : NULL;
    return values && (ARRAY_PUSH(&baker->channels, channel) || import_fail_memory(baker->import));
}

static bool sample(FbxBaker *baker, const Channel *outputs, size_t count, FbxEvaluate *evaluate,
                   const void *context)
{
    Import *import = baker->import;
    size_t keys = baker->times.count;
    size_t stride = 0;
    for (size_t i = 0; i < count; i++) {
        stride += outputs[i].curve.width;
    }
    double *times = IMPORT_KEPT(import, double, keys);
    if (!times ||
        !import_charge(import, keys, baker->inputs.count + baker->further_cost + stride * sizeof(float))) {
        return false;
    }
    float *samples = NEW(float, keys *stride);
    if (!samples) {
        return import_fail_memory(import);
    }
    for (size_t key = 0; key < keys; key++) {
        times[key] = baker->times.items[key];
        evaluate(context, times[key], &samples[key * stride]);
    }
    Curve timing = {
        .key_count = (uint32_t)keys, .times = times, .interpolations = mark_jumps(import, times, keys)};
    bool ok = true;
    for (size_t i = 0, first = 0; ok && i < count; first += outputs[i++].curve.width) {
        ok = add_channel(baker, outputs[i], &timing, samples + first, stride);
    }
    free(samples);
    return ok;
}

bool fbx_bake(FbxBaker *baker, const Channel *outputs, size_t count, FbxEvaluate *evaluate,
              const void *context)
{
    bool ok =
        !baker->import->failed &&
        (!baker->has_bindings || (choose_times(baker) && sample(baker, outputs, count, evaluate, context)));
    baker->inputs.count = 0;
    baker->has_bindings = false;
    baker->further_cost = 0;
    return ok;
}

Channel fbx_float_channel(PartKind kind, int32_t index, size_t offset, uint32_t width)
{
    return (Channel){
        .target = {.kind = kind, .index = index, .offset = (uint32_t)offset, .type = TARGET_FLOATS},
        .curve = {.width = width, .interpolation = INTERPOLATION_LINEAR}};
}
