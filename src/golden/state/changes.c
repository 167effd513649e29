/* The ways in which two summaries differ, each as a sentence. */
#include "golden/state/changes.h"

#include <string.h>

#include "base/c_locale.h"
#include "math/elementary.h"

/* Less than these may come of the summary's rounding. */
#define LEAST_TURN_DEGREES 0.005f
#define LEAST_RELATIVE_CHANGE 2e-5f

enum {
    MOST_LISTED_PROPERTIES = 4
};

/* One subject, before and now. */
typedef struct {
    const Summary *before;
    const Summary *now;
    const SummarySubject *old_subject;
    const SummarySubject *subject;
    const Pose *pose;
    Changes *changes;
} SubjectPair;

static void add_change(const SubjectPair *match, ChangeType type, float amount, const char *text)
{
    Changes *changes = match->changes;
    const SummarySubject *named = match->subject ? match->subject : match->old_subject;
    changes->failed =
        changes->failed || !text ||
        !ARRAY_PUSH(&changes->list, (Change){type, named->id, match->subject, text, amount, false});
}

#define SAY(match, type, amount, ...)                                                                        \
    add_change(match, type, amount, arena_format(&(match)->changes->arena, __VA_ARGS__))

static const char *value_now(const SubjectPair *match, const char *key)
{
    const Fact *fact = summary_fact(match->now, match->subject, key);
    return fact ? fact->value : "";
}

static const char *value_before(const SubjectPair *match, const char *key)
{
    const Fact *fact = summary_fact(match->now, match->subject, key);
    return summary_stored_value(match->before, match->old_subject, fact ? fact : &(Fact){.key = key});
}

static bool has_changed(const SubjectPair *match, const char *key)
{
    return strcmp(value_before(match, key), value_now(match, key)) != 0;
}

static Vec4 read_numbers(const char *text)
{
    float numbers[4];
    for (int i = 0; i < 4; i++) {
        numbers[i] = (float)c_locale_number(text, &text);
    }
    return (Vec4){numbers[0], numbers[1], numbers[2], numbers[3]};
}

static Vec3 read_vector(const char *text)
{
    Vec4 numbers = read_numbers(text);
    return vec3(numbers.x, numbers.y, numbers.z);
}

static Quat read_rotation_fact(const char *text)
{
    Vec4 numbers = read_numbers(text);
    return (Quat){numbers.x, numbers.y, numbers.z, numbers.w};
}

static void find_move(const SubjectPair *match)
{
    int32_t node = match->subject->index;
    Vec3 position = read_vector(value_now(match, FACT_POSITION));
    float unit = describe_unit(match->pose, node);
    float distance = unit * vec3_distance(read_vector(value_before(match, FACT_POSITION)), position);
    float precision = describe_precision(match->pose, node);
    if (distance > (precision > 0 ? precision + LEAST_RELATIVE_CHANGE * unit * vec3_length(position) : 0)) {
        SAY(match, CHANGE_MOVE, distance, distance < 100 ? "%s moved %.3g m" : "%s moved %.0f m",
            match->subject->name, distance);
    }
}

static void find_turn(const SubjectPair *match)
{
    Quat turn = quat_multiply(read_rotation_fact(value_now(match, FACT_ROTATION)),
                              quat_conjugate(read_rotation_fact(value_before(match, FACT_ROTATION))));
    float angle = 2 * (float)portable_atan2(vec3_length(vec3(turn.x, turn.y, turn.z)), fabsf(turn.w));
    if (degrees(angle) > LEAST_TURN_DEGREES) {
        SAY(match, CHANGE_TURN, angle, degrees(angle) < 1 ? "%s turned %.2g°" : "%s turned %.3g°",
            match->subject->name, degrees(angle));
    }
}

static void find_scaling(const SubjectPair *match)
{
    Vec3 before = read_vector(value_before(match, FACT_SCALE));
    Vec3 now = read_vector(value_now(match, FACT_SCALE));
    float least = LEAST_RELATIVE_CHANGE * vec3_length(now);
    if (!(vec3_distance(before, now) > least)) {
        return;
    }
    float factor = vec3_length(now) / vec3_length(before);
    if (vec3_distance(vec3_scale(before, factor), now) <= least) {
        SAY(match, CHANGE_SCALE, 0, "%s was scaled by %.5g", match->subject->name, factor);
    } else {
        SAY(match, CHANGE_SCALE, 0, "%s changed: scale %s → %s", match->subject->name,
            value_before(match, FACT_SCALE), value_now(match, FACT_SCALE));
    }
}

static void find_object_changes(const SubjectPair *match)
{
    const char *name = match->subject->name;
    if (!has_changed(match, FACT_PARENT)) {
        find_move(match);
        find_turn(match);
        find_scaling(match);
    }
    if (has_changed(match, FACT_SHAPE)) {
        SAY(match, CHANGE_SHAPE, 0, "%s changed its shape", name);
    }
    if (has_changed(match, FACT_PARTICLES)) {
        SAY(match, CHANGE_PARTICLES, 0, "the particles of %s changed", name);
    }
    if (has_changed(match, FACT_MOTION)) {
        SAY(match, CHANGE_MOTION, 0, "%s moves differently while the shutter is open", name);
    }
}

static bool has_own_sentence(const SummarySubject *subject, const char *key)
{
    static const char *const KEYS[] = {FACT_POSITION, FACT_ROTATION,  FACT_SCALE,
                                       FACT_SHAPE,    FACT_PARTICLES, FACT_MOTION};
    for (size_t i = 0; i < COUNT_OF(KEYS) && strcmp(subject->kind, KIND_OBJECT) == 0; i++) {
        if (strcmp(KEYS[i], key) == 0) {
            return true;
        }
    }
    return false;
}

static const char *title_of(const SummarySubject *subject)
{
    return strcmp(subject->kind, KIND_MATERIAL) == 0 ? "material " : "";
}

/* A vector with three digits to a number, and any other value as it is. */
static void add_briefly(Text *text, const char *value)
{
    size_t start = text->size;
    const char *end = NULL;
    for (const char *next = value; *next && !text->failed; next = end) {
        double number = c_locale_number(next, &end);
        if (end == next || !strchr(value, ' ')) {
            text->size = start;
            text_add(text, value);
            return;
        }
        text_format(text, "%s%.3g", next == value ? "" : " ", number);
    }
    text_add(text, "");
}

/* In full only where the brief forms are the same. */
static void add_values(Text *list, const char *before, const char *now)
{
    Text brief[2] = {0};
    add_briefly(&brief[0], before);
    add_briefly(&brief[1], now);
    bool is_clear = !brief[0].failed && !brief[1].failed && strcmp(brief[0].data, brief[1].data) != 0;
    text_format(list, " %s → %s", is_clear ? brief[0].data : before, is_clear ? brief[1].data : now);
    free(brief[0].data);
    free(brief[1].data);
}

static void find_property_changes(const SubjectPair *match)
{
    const SummarySubject *subject = match->subject;
    Text list = {0};
    int count = 0;
    for (size_t i = 0; i < subject->fact_count; i++) {
        const Fact *fact = &match->now->facts.items[subject->first_fact + i];
        if (has_own_sentence(subject, fact->key) || !has_changed(match, fact->key) ||
            ++count > MOST_LISTED_PROPERTIES) {
            continue;
        }
        text_format(&list, "%s%s", count > 1 ? ", " : "", fact->key);
        if (fact->value[0] != '#') {
            add_values(&list, value_before(match, fact->key), fact->value);
        }
    }
    if (count > MOST_LISTED_PROPERTIES) {
        text_format(&list, " and %d more", count - MOST_LISTED_PROPERTIES);
    }
    match->changes->failed = match->changes->failed || list.failed;
    if (count > 0 && !list.failed) {
        SAY(match, CHANGE_PROPERTIES, 0, "%s%s changed: %s", title_of(subject), subject->name, list.data);
    }
    free(list.data);
}

/* Past the limit, a node that one summary lacks may only have been left out. */
static bool lists_every_node(const SubjectPair *renderer)
{
    return c_locale_number(value_before(renderer, FACT_NODES), NULL) <= DESCRIBE_MOST_NODES &&
           c_locale_number(value_now(renderer, FACT_NODES), NULL) <= DESCRIBE_MOST_NODES;
}

static void find_presence(const SubjectPair *match, const SubjectPair *renderer)
{
    const SummarySubject *subject = match->subject ? match->subject : match->old_subject;
    bool is_object = strcmp(subject->kind, KIND_OBJECT) == 0;
    if (is_object ? lists_every_node(renderer) : strcmp(subject->kind, KIND_MATERIAL) == 0) {
        SAY(match, CHANGE_PRESENCE, 0, "%s%s was %s", title_of(subject), subject->name,
            match->subject ? "added" : "removed");
    }
}

static void conclude(const SubjectPair *renderer)
{
    const char *before = value_before(renderer, FACT_VERSION);
    const char *now = value_now(renderer, FACT_VERSION);
    bool is_explained = renderer->changes->list.count > 0;
    if (!is_explained && has_changed(renderer, FACT_EVERYTHING)) {
        SAY(renderer, CHANGE_PROPERTIES, 0,
            "something moved that the summary does not list, or by less than it shows");
        is_explained = true;
    }
    if (has_changed(renderer, FACT_VERSION)) {
        SAY(renderer, CHANGE_VERDICT, 0, "%sthe renderer's version differs (%s → %s)",
            is_explained ? "" : "the scene is the same, and ", before, now);
    } else if (!is_explained) {
        SAY(renderer, CHANGE_VERDICT, 0,
            "the scene and the renderer's version are the same, so the reference was edited or this is "
            "another build");
    }
}

void changes_find(const Summary *before, const Summary *now, const Pose *pose, Changes *changes)
{
    const SubjectPair renderer = {
        before, now, summary_subject(before, RENDERER_ID), summary_subject(now, RENDERER_ID), pose, changes};
    for (size_t i = 0; i < now->subjects.count; i++) {
        const SummarySubject *subject = &now->subjects.items[i];
        const SubjectPair match = {before, now, summary_subject(before, subject->id), subject, pose, changes};
        if (subject == renderer.subject) {
            continue;
        }
        if (!match.old_subject) {
            find_presence(&match, &renderer);
            continue;
        }
        find_property_changes(&match);
        if (strcmp(subject->kind, KIND_OBJECT) == 0) {
            find_object_changes(&match);
        }
    }
    for (size_t i = 0; i < before->subjects.count; i++) {
        const SummarySubject *subject = &before->subjects.items[i];
        if (!summary_subject(now, subject->id)) {
            find_presence(&(SubjectPair){before, now, subject, NULL, pose, changes}, &renderer);
        }
    }
    conclude(&renderer);
}

void changes_free(Changes *changes)
{
    free(changes->list.items);
    arena_free(&changes->arena);
}
