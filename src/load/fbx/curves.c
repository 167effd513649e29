/* Reads the keys of FBX curves, and finds the tangents that the file leaves to its reader. */
#include "load/fbx/curves.h"

#include <string.h>

/* The format's own bits. */
enum {
    KEY_CONSTANT = 0x2,
    KEY_LINEAR = 0x4,
    KEY_CUBIC = 0x8,
    KEY_AUTOMATIC = 0x100,
    KEY_TAKES_NEXT = 0x100, /* of a constant one */
    KEY_TENSION = 0x200,
    KEY_GIVEN = 0x400,
    KEY_CLAMPED = 0x1000,
    KEY_TIME_INDEPENDENT = 0x2000,
    KEY_NO_OVERSHOOT = 0x4000,
    KEY_WEIGHTED_RIGHT = 0x1000000,
    KEY_WEIGHTED_NEXT_LEFT = 0x2000000
};

/* A key, and the span after it. Slopes are per second. */
typedef struct {
    double time;
    float value;
    uint32_t flags;
    float settings[3]; /* the slopes at the span's two ends, or else tension, continuity and bias */
    float weights[2];  /* at the span's two ends */
} FbxKey;

typedef struct {
    FbxKey *items;
    size_t count;
} FbxKeys;

static uint32_t bits_of_whole(double number)
{
    return fabs(number) <= UINT32_MAX ? (uint32_t)(int64_t)number : 0;
}

/* Text files from version 7200 on write these floats as whole numbers with the same bits. */
static void unpack_attribute(const FbxTree *tree, const double numbers[4], FbxKey *key)
{
    const float WEIGHT_UNIT = 1.0f / 9999;
    const int FIRST_WITH_WHOLE_NUMBERS = 7200;
    for (int i = 0; i < 3; i++) {
        uint32_t bits = bits_of_whole(numbers[i]);
        key->settings[i] = (float)numbers[i];
        if (tree->is_text && tree->version >= FIRST_WITH_WHOLE_NUMBERS && numbers[i] == floor(numbers[i])) {
            memcpy(&key->settings[i], &bits, sizeof bits);
        }
    }
    uint32_t weights;
    memcpy(&weights, &key->settings[2], sizeof weights);
    key->weights[0] =
        key->flags & KEY_WEIGHTED_RIGHT ? WEIGHT_UNIT * (float)(weights & UINT16_MAX) : EVEN_REACH;
    key->weights[1] = key->flags & KEY_WEIGHTED_NEXT_LEFT ? WEIGHT_UNIT * (float)(weights >> 16) : EVEN_REACH;
}

/* Each attribute serves a run of keys. Keys without one are linear. */
static FbxKeys read_key_arrays(Import *import, Arena *arena, const FbxTree *tree, const FbxRecord *record)
{
    FbxNumbers times = fbx_numbers_in(import, arena, fbx_child(record, "KeyTime"));
    FbxNumbers values = fbx_numbers_in(import, arena, fbx_child(record, "KeyValueFloat"));
    FbxNumbers flags = fbx_numbers_in(import, arena, fbx_child(record, "KeyAttrFlags"));
    FbxNumbers attributes = fbx_numbers_in(import, arena, fbx_child(record, "KeyAttrDataFloat"));
    FbxNumbers runs = fbx_numbers_in(import, arena, fbx_child(record, "KeyAttrRefCount"));
    if (values.count != times.count) {
        (void)import_fail(import, "a curve has %zu times and %zu values", times.count, values.count);
    }
    FbxKey *keys = import_new(import, arena, times.count, sizeof *keys);
    FbxKey key = {.flags = KEY_LINEAR};
    size_t run = 0;
    size_t run_end = 0;
    for (size_t i = 0; keys && i < times.count; i++) {
        for (; i >= run_end && run < runs.count && run < flags.count && 4 * run + 3 < attributes.count;
             run++) {
            key.flags = bits_of_whole(flags.items[run]);
            unpack_attribute(tree, &attributes.items[4 * run], &key);
            run_end += fbx_index(runs.items[run], times.count);
        }
        key.time = times.items[i] / FBX_TICKS_PER_SECOND;
        key.value = (float)values.items[i];
        keys[i] = key;
    }
    return (FbxKeys){keys, keys ? times.count : 0};
}

typedef struct {
    FbxNumbers numbers;
    size_t at;
} FbxKeyList;

static double next_number(FbxKeyList *list)
{
    return list->at < list->numbers.count ? list->numbers.items[list->at++] : 0;
}

/* The next entry if it is one of these letters, and otherwise 0. */
static char next_letter(FbxKeyList *list, const char *letters)
{
    for (; *letters && list->at < list->numbers.count; letters++) {
        if (list->numbers.items[list->at] == *letters) {
            list->at++;
            return *letters;
        }
    }
    return 0;
}

/* A letter for the kind of tangent, its numbers, a letter for which ends have weights, and those. */
static bool read_listed_tangents(FbxKeyList *list, FbxKey *key)
{
    char kind = next_letter(list, "sbapqt");
    key->flags = KEY_CUBIC | (kind == 's' || kind == 'b' ? KEY_GIVEN
                              : kind == 't'              ? KEY_TENSION
                                                         : KEY_AUTOMATIC);
    key->flags |= kind == 'a' ? KEY_TIME_INDEPENDENT | KEY_NO_OVERSHOOT : 0;
    for (int i = 0; i < (kind == 't' ? 3 : kind == 'a' ? 0 : 2); i++) {
        key->settings[i] = (float)next_number(list);
    }
    char ends = next_letter(list, kind == 't' ? "" : "nalrc");
    key->weights[0] = ends == 'a' || ends == 'r' ? (float)next_number(list) : EVEN_REACH;
    key->weights[1] = ends == 'a' || ends == 'l' ? (float)next_number(list) : EVEN_REACH;
    return kind != 0;
}

/* Older files list each key as its time, its value, a letter for its interpolation, and what that needs. */
static FbxKeys read_key_list(Import *import, Arena *arena, const FbxRecord *record)
{
    FbxKeyList list = {fbx_numbers_in(import, arena, fbx_child(record, "Key")), 0};
    FbxKeys keys = {import_new(import, arena, list.numbers.count / 3, sizeof(FbxKey)), 0};
    while (keys.items && list.at + 3 <= list.numbers.count) {
        FbxKey *key = &keys.items[keys.count++];
        key->time = next_number(&list) / FBX_TICKS_PER_SECOND;
        key->value = (float)next_number(&list);
        char interpolation = next_letter(&list, "LCU");
        key->flags = KEY_LINEAR;
        if (interpolation == 'C') {
            key->flags = next_letter(&list, "sn") == 'n' ? KEY_CONSTANT | KEY_TAKES_NEXT : KEY_CONSTANT;
        }
        if (!interpolation || (interpolation == 'U' && !read_listed_tangents(&list, key))) {
            (void)import_fail(import, "key %zu of the curve \"%s\" is of an unknown kind", keys.count,
                              fbx_text(record, 0));
            return (FbxKeys){0};
        }
    }
    return keys;
}

static float slope_between(const FbxKey *from, const FbxKey *to)
{
    return to->time > from->time ? (float)((to->value - from->value) / (to->time - from->time)) : 0;
}

/* Kochanek and Bartels 1984. */
static float tension_slope(const FbxKey *key, const FbxKey *before, const FbxKey *after, bool is_leaving)
{
    float tension = key->settings[0];
    float continuity = is_leaving ? key->settings[1] : -key->settings[1];
    float bias = key->settings[2];
    float rise = (1 + continuity) * (1 + bias) * (key->value - before->value) +
                 (1 - continuity) * (1 - bias) * (after->value - key->value);
    return after->time > before->time ? (1 - tension) * rise / (float)(after->time - before->time) : 0;
}

/* At an end, `before` or `after` is the key itself. */
static float automatic_slope(const FbxKey *key, const FbxKey *before, const FbxKey *after)
{
    float left = slope_between(before, key);
    float right = slope_between(key, after);
    float slope = slope_between(before, after);
    bool is_inner = before->time < key->time && key->time < after->time;
    if (key->flags & KEY_CLAMPED &&
        ((before != key && before->value == key->value) || (after != key && after->value == key->value))) {
        return 0;
    }
    if (is_inner && !(key->flags & KEY_TIME_INDEPENDENT)) {
        float share = (float)((key->time - before->time) / (after->time - before->time));
        slope = (slope + left + (right - left) * share) / 2;
    }
    if (key->flags & KEY_NO_OVERSHOOT) {
        float most = left * right > 0 ? 3 * min_float(fabsf(left), fabsf(right)) : 0;
        slope = clamp_float(slope, -most, most);
    }
    return slope;
}

/* The slope with which a cubic span leaves a key, or arrives at it. */
static float slope_at(FbxKeys keys, size_t index, bool is_leaving)
{
    const FbxKey *key = &keys.items[index];
    const FbxKey *before = index > 0 ? key - 1 : key;
    const FbxKey *after = index + 1 < keys.count ? key + 1 : key;
    if (key->flags & KEY_CUBIC && key->flags & KEY_TENSION) {
        return tension_slope(key, before, after, is_leaving);
    }
    bool is_given = !(key->flags & KEY_CUBIC) || key->flags & KEY_GIVEN;
    if (is_given && !is_leaving && !(before->flags & KEY_TENSION)) {
        return before->settings[1];
    }
    return is_given && is_leaving ? key->settings[0] : automatic_slope(key, before, after);
}

typedef struct {
    double *times;
    float *values;
    float *in_tangents;
    float *out_tangents;
    uint8_t *interpolations;
    HandleReach *reaches;
    uint32_t count;
} FbxCurveDraft;

/* Adds a key, the span after it, and how that span arrives at the next. */
static void add_span(FbxCurveDraft *draft, FbxKeys keys, size_t index)
{
    const FbxKey *key = &keys.items[index];
    uint32_t at = draft->count++;
    draft->times[at] = key->time;
    draft->values[at] = key->value;
    if (index + 1 == keys.count) {
        draft->out_tangents[at] = at > 0 ? draft->in_tangents[at] / (3 * draft->reaches[at].in) : 0;
        return;
    }
    float weights[2] = {EVEN_REACH, EVEN_REACH};
    float slopes[2] = {0, 0};
    if (key->flags & KEY_CUBIC) {
        const float LEAST_WEIGHT = 1e-4f;
        for (size_t end = 0; end < 2; end++) {
            weights[end] = clamp_float(key->weights[end], LEAST_WEIGHT, 1);
            slopes[end] = finite_or_zero(slope_at(keys, index + end, end == 0));
        }
        draft->interpolations[at] = INTERPOLATION_BEZIER;
    } else if (!(key->flags & KEY_CONSTANT)) {
        slopes[0] = slopes[1] = finite_or_zero(slope_between(key, key + 1));
        draft->interpolations[at] = INTERPOLATION_LINEAR;
    } else if (key->flags & KEY_TAKES_NEXT) {
        at = draft->count++;
        draft->times[at] = fmin(key->time + 2 * FBX_JUMP_TIME, key[1].time);
        draft->values[at] = key[1].value;
    }
    draft->in_tangents[0] = index == 0 ? slopes[0] : draft->in_tangents[0];
    draft->out_tangents[at] = 3 * weights[0] * slopes[0];
    draft->in_tangents[at + 1] = 3 * weights[1] * slopes[1];
    draft->reaches[at].out = weights[0];
    draft->reaches[at + 1].in = weights[1];
}

/* `reach` gets how many times the keys' own length it goes on for. */
static Extrapolation read_extrapolation(const FbxRecord *record, double *reach)
{
    double type = fbx_number(fbx_child(record, "Type"), 0, 'C');
    double repeats = fbx_number(fbx_child(record, "Repetition"), 0, -1);
    Extrapolation mode = type == 'R'   ? EXTRAPOLATION_CYCLE
                         : type == 'A' ? EXTRAPOLATION_CYCLE_OFFSET
                         : type == 'M' ? EXTRAPOLATION_MIRROR
                         : type == 'K' ? EXTRAPOLATION_LINEAR
                                       : EXTRAPOLATION_HOLD;
    *reach = mode == EXTRAPOLATION_HOLD                     ? 0
             : repeats >= 0 && mode != EXTRAPOLATION_LINEAR ? repeats
                                                            : INFINITY;
    return mode;
}

static bool check_keys(Import *import, FbxKeys keys)
{
    const double LATEST = 1e8;
    for (size_t i = 0; i < keys.count; i++) {
        const FbxKey *key = &keys.items[i];
        if (!(fabs(key->time) < LATEST) || !isfinite(key->value) || (i > 0 && key->time < key[-1].time)) {
            return import_fail(import, "a clip has keys that are out of order or not finite");
        }
    }
    return keys.count > 0;
}

/* Baked motion is most of a large file, and needs no tangents. */
static bool is_plain(FbxKeys keys, const Curve *curve)
{
    bool are_linear = curve->before != EXTRAPOLATION_LINEAR && curve->after != EXTRAPOLATION_LINEAR;
    for (size_t i = 0; are_linear && i + 1 < keys.count; i++) {
        are_linear = !(keys.items[i].flags & (KEY_CUBIC | KEY_CONSTANT));
    }
    return are_linear;
}

static void set_plain_keys(Import *import, FbxKeys keys, Curve *curve)
{
    double *times = IMPORT_SCRATCH(import, double, keys.count);
    float *values = IMPORT_SCRATCH(import, float, keys.count);
    for (size_t i = 0; times && values && i < keys.count; i++) {
        times[i] = keys.items[i].time;
        values[i] = keys.items[i].value;
    }
    curve->key_count = (uint32_t)keys.count;
    curve->interpolation = INTERPOLATION_LINEAR;
    curve->times = times;
    curve->values = values;
}

static void set_keys_with_tangents(Import *import, FbxKeys keys, Curve *curve)
{
    size_t room = keys.count;
    for (size_t i = 0; i < keys.count; i++) {
        room += keys.items[i].flags & KEY_CONSTANT ? 1 : 0;
    }
    FbxCurveDraft draft = {IMPORT_SCRATCH(import, double, room),
                           IMPORT_SCRATCH(import, float, room),
                           IMPORT_SCRATCH(import, float, room),
                           IMPORT_SCRATCH(import, float, room),
                           IMPORT_SCRATCH(import, uint8_t, room),
                           IMPORT_SCRATCH(import, HandleReach, room),
                           0};
    for (size_t i = 0; !import->failed && i < keys.count; i++) {
        add_span(&draft, keys, i);
    }
    curve->key_count = draft.count;
    curve->times = draft.times;
    curve->values = draft.values;
    curve->in_tangents = draft.in_tangents;
    curve->out_tangents = draft.out_tangents;
    curve->interpolations = draft.interpolations;
    curve->reaches = draft.reaches;
}

static const FbxCurve *make_curve(Import *import, const FbxRecord *record, FbxKeys keys)
{
    double reaches[2];
    Curve curve = {.width = 1,
                   .before = read_extrapolation(fbx_child(record, "Pre-Extrapolation"), &reaches[0]),
                   .after = read_extrapolation(fbx_child(record, "Post-Extrapolation"), &reaches[1])};
    (is_plain(keys, &curve) ? set_plain_keys : set_keys_with_tangents)(import, keys, &curve);
    FbxCurve *made = IMPORT_SCRATCH(import, FbxCurve, 1);
    if (!made) {
        return NULL;
    }
    double first = keys.items[0].time;
    double last = keys.items[keys.count - 1].time;
    made->curve = curve;
    made->earliest = first - (last > first ? reaches[0] * (last - first) : 0);
    /* A last cycle ends on its last key, and not on the first of another. */
    made->latest = last + (last > first && reaches[1] > 0 ? reaches[1] * (last - first) - FBX_JUMP_TIME : 0);
    return made;
}

/* The keys as they are read take several times the curve's memory, so theirs is used again for the next. */
const FbxCurve *fbx_read_curve(Import *import, const FbxTree *tree, const FbxRecord *record)
{
    Arena arena = {0};
    FbxKeys keys = fbx_child(record, "Key") ? read_key_list(import, &arena, record)
                                            : read_key_arrays(import, &arena, tree, record);
    const FbxCurve *curve = check_keys(import, keys) ? make_curve(import, record, keys) : NULL;
    arena_free(&arena);
    return curve;
}
