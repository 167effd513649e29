/* Picks out the changes that a picture would show. */
#include "golden/state/visible_changes.h"

#include <string.h>

#include "base/word.h"
#include "golden/state/attribution.h"

/* Less moves nothing by a tenth of a pixel in a reference of the usual size. */
#define LEAST_MOVE_SHARE 1e-4F /* of the distance from the camera */
#define LEAST_TURN_RADIANS 3e-4F

#define EMPTY_DIGEST "#00000000"

/* Each stands for the keys below it too. An object's other properties act through its place, shape or
 * particles, and the other render settings say how the picture is sampled. */
static const char *const OBJECT_KEYS[] = {"material",       FACT_MATERIALS,  "visible_to",
                                          "shadow_catcher", "holdout",       "light",
                                          "camera",         "shape_weights", NULL};
static const char *const RENDER_KEYS[] = {"camera", "exposure", "shutter", "view", NULL};

typedef struct {
    const Summary *before;
    const Summary *now;
    const Pose *pose;
    bool is_same_version;
    bool is_same_geometry; /* to the last bit, whatever the names */
    bool *has_content;     /* for each node: it or a descendant would be drawn, or give light, if visible */
    bool *is_shown;        /* for each node: the same, and it is visible */
    bool *shows_material;  /* for each material */
} ChangeJudge;

static bool is_object(const SummarySubject *subject)
{
    return strcmp(subject->kind, KIND_OBJECT) == 0;
}

static bool has_digest(const Summary *summary, const SummarySubject *subject, const char *key)
{
    const Fact *fact = summary_fact(summary, subject, key);
    return fact && strcmp(fact->value, EMPTY_DIGEST) != 0;
}

static bool has_geometry(const Summary *summary, const SummarySubject *subject)
{
    return has_digest(summary, subject, FACT_SHAPE) || has_digest(summary, subject, FACT_PARTICLES);
}

static void mark_with_ancestors(bool *marks, const Pose *pose, int32_t node)
{
    for (; node != NONE && !marks[node]; node = pose->parts.nodes.items[node].parent) {
        marks[node] = true;
    }
}

static void find_what_is_shown(ChangeJudge *judge)
{
    const Pose *pose = judge->pose;
    for (size_t i = 0; i < judge->now->subjects.count; i++) {
        const SummarySubject *subject = &judge->now->subjects.items[i];
        if (!is_object(subject)) {
            continue;
        }
        const Node *node = &pose->parts.nodes.items[subject->index];
        bool is_drawn = has_geometry(judge->now, subject) ||
                        has_geometry(judge->before, summary_subject(judge->before, subject->id));
        bool has_content = is_drawn || node->light != NONE || node->bone != NONE;
        if (has_content) {
            mark_with_ancestors(judge->has_content, pose, subject->index);
        }
        if (has_content && pose->visible[subject->index]) {
            mark_with_ancestors(judge->is_shown, pose, subject->index);
        }
        if (is_drawn && pose->visible[subject->index]) {
            attribution_mark_materials(judge->shows_material, pose, node);
        }
    }
    mark_with_ancestors(judge->is_shown, pose, pose->parts.settings.render.camera);
}

static bool has_changed(const ChangeJudge *judge, const SummarySubject *subject, const Fact *fact)
{
    if (!fact) {
        return false;
    }
    const SummarySubject *old_subject = summary_subject(judge->before, subject->id);
    return strcmp(summary_stored_value(judge->before, old_subject, fact), fact->value) != 0;
}

static bool is_among(const char *key, const char *const *keys)
{
    for (; *keys; keys++) {
        const char *rest = word_after(key, *keys);
        if (rest && (*rest == '\0' || *rest == '.')) {
            return true;
        }
    }
    return false;
}

/* NULL for `keys` is all of them. Another version may hash the same thing in another way. */
static bool has_changed_any(const ChangeJudge *judge, const SummarySubject *subject, const char *const *keys)
{
    for (size_t i = 0; i < subject->fact_count; i++) {
        const Fact *fact = &judge->now->facts.items[subject->first_fact + i];
        if ((!keys || is_among(fact->key, keys)) && (judge->is_same_version || fact->value[0] != '#') &&
            has_changed(judge, subject, fact)) {
            return true;
        }
    }
    return false;
}

static bool has_visible_property(const ChangeJudge *judge, const SummarySubject *subject)
{
    if (strcmp(subject->kind, KIND_MATERIAL) == 0) {
        return judge->shows_material[subject->index] && has_changed_any(judge, subject, NULL);
    }
    if (strcmp(subject->kind, KIND_SETTINGS) == 0) {
        return strcmp(subject->name, "world") == 0
                   ? has_changed_any(judge, subject, NULL)
                   : strcmp(subject->name, "render") == 0 && has_changed_any(judge, subject, RENDER_KEYS);
    }
    if (!is_object(subject)) {
        return false;
    }
    int32_t parent = judge->pose->parts.nodes.items[subject->index].parent;
    bool could_show = judge->has_content[subject->index] && (parent == NONE || judge->pose->visible[parent]);
    return (could_show && has_changed(judge, subject, summary_fact(judge->now, subject, "visible"))) ||
           (judge->is_shown[subject->index] && has_changed_any(judge, subject, OBJECT_KEYS));
}

/* Of an object that only the stored summary has. A damaged one may hold a cycle of parents. */
static bool was_shown(const Summary *before, const SummarySubject *subject, Arena *arena)
{
    if (!has_geometry(before, subject) && !summary_fact(before, subject, "light")) {
        return false;
    }
    for (size_t depth = 0; subject && depth < before->subjects.count; depth++) {
        if (summary_fact(before, subject, "visible")) {
            return false;
        }
        const Fact *parent = summary_fact(before, subject, FACT_PARENT);
        const char *id = parent ? arena_format(arena, KIND_OBJECT "\t%s", parent->value) : NULL;
        subject = id ? summary_subject(before, id) : NULL;
    }
    return true;
}

static float least_move(const Pose *pose, int32_t node)
{
    int32_t camera = pose->parts.settings.render.camera;
    Vec3 eye = camera == NONE ? vec3(0, 0, 0) : pose->world_from_node[camera].origin;
    return LEAST_MOVE_SHARE *
           max_float(vec3_distance(pose->world_from_node[node].origin, eye), vec3_length(eye));
}

/* A digest changes with the last bit, and those of an imported mesh depend on the system's libraries. Where
 * it may have changed by itself, it counts only beside a change that is spelled out. */
static bool is_true_digest_change(const ChangeJudge *judge, const Change *change)
{
    static const char *const CAUSES[] = {"emitter", "mesh", NULL};
    int32_t node = change->subject->index;
    bool is_imported = judge->pose->parts.nodes.items[node].object != node;
    return (judge->is_same_version && !is_imported) || has_changed_any(judge, change->subject, CAUSES);
}

static bool is_visible(const ChangeJudge *judge, const Change *change, Arena *arena)
{
    const SummarySubject *subject = change->subject;
    if (change->type == CHANGE_PROPERTIES) {
        return subject && has_visible_property(judge, subject);
    }
    if (judge->is_same_geometry || change->type == CHANGE_VERDICT) {
        return false;
    }
    if (!subject) {
        const SummarySubject *gone = summary_subject(judge->before, change->id);
        return is_object(gone) && was_shown(judge->before, gone, arena);
    }
    if (!is_object(subject) || !judge->is_shown[subject->index]) {
        return false;
    }
    switch (change->type) {
    case CHANGE_MOVE:
        return change->amount > least_move(judge->pose, subject->index);
    case CHANGE_TURN:
        return change->amount > LEAST_TURN_RADIANS;
    case CHANGE_SHAPE:
    case CHANGE_PARTICLES:
        return is_true_digest_change(judge, change);
    case CHANGE_MOTION: /* a digest of last bits, which the pixels judge better */
        return false;
    default:
        return true;
    }
}

void changes_mark_visible(Changes *changes, const Summary *before, const Summary *now, const Pose *pose)
{
    ChangeJudge judge = {.before = before,
                         .now = now,
                         .pose = pose,
                         .has_content = ARENA_NEW(&changes->arena, bool, pose->parts.nodes.count),
                         .is_shown = ARENA_NEW(&changes->arena, bool, pose->parts.nodes.count),
                         .shows_material = ARENA_NEW(&changes->arena, bool, pose->parts.materials.count)};
    if (!judge.has_content || !judge.is_shown || !judge.shows_material) {
        changes->failed = true;
        return;
    }
    const SummarySubject *renderer = summary_subject(now, RENDERER_ID);
    judge.is_same_version = !has_changed(&judge, renderer, summary_fact(now, renderer, FACT_VERSION));
    judge.is_same_geometry = !has_changed(&judge, renderer, summary_fact(now, renderer, FACT_EVERYTHING));
    find_what_is_shown(&judge);
    for (size_t i = 0; i < changes->list.count; i++) {
        changes->list.items[i].is_visible = is_visible(&judge, &changes->list.items[i], &changes->arena);
    }
}
