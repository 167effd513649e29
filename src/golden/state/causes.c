/* Chooses which changes a case reports as its causes, and in what order. */
#include "golden/state/causes.h"

#include <string.h>

typedef enum {
    RANK_LIKELY,
    RANK_POSSIBLE,
    RANK_INDIRECT,
    RANK_LAST,
    RANK_NEEDLESS
} CauseRank;

typedef struct {
    const Change *change;
    CauseRank rank;
} CauseCandidate;

/* For each object of the scene. */
typedef struct {
    bool is_changed; /* directly: in itself, or in one of its bones or nodes */
    int told_count;
} ObjectChanges;

static const Node *node_of(const Pose *pose, const Change *change)
{
    bool is_node = change->subject && strcmp(change->subject->kind, KIND_OBJECT) == 0;
    return is_node ? &pose->parts.nodes.items[change->subject->index] : NULL;
}

static bool is_direct(const Change *change)
{
    return change->type < CHANGE_SHAPE;
}

static bool touches_difference(const Pose *pose, const PixelAttribution *attribution, const Change *change)
{
    const Node *node = node_of(pose, change);
    if (node) {
        return attribution->nodes[node->object] || attribution->nodes[change->subject->index] ||
               node->light != NONE || change->subject->index == pose->parts.settings.render.camera;
    }
    return !change->subject || change->subject->index == NONE ||
           attribution->materials[change->subject->index];
}

/* A skin follows the armature that is its parent, or the joints of its own asset. */
static bool follows_from_another(const Pose *pose, const ObjectChanges *tallies, bool has_direct,
                                 const Change *change)
{
    const Node *node = node_of(pose, change);
    if (!node || change->type == CHANGE_MOTION) {
        return has_direct;
    }
    if (change->type == CHANGE_PARTICLES) {
        return tallies[node->object].is_changed;
    }
    bool is_deformed = node->skin != NONE || node->shape_weights.count > 0 || node->tube != NONE ||
                       node->deformers.count > 0 || pose->parts.nodes.items[node->object].deformers.count > 0;
    bool has_changed_armature = node->skin != NONE && node->parent != NONE &&
                                tallies[pose->parts.nodes.items[node->parent].object].is_changed;
    return has_changed_armature || (is_deformed && tallies[node->object].is_changed);
}

static int compare_likelihoods(const void *first_item, const void *second_item)
{
    const CauseCandidate *first = first_item;
    const CauseCandidate *second = second_item;
    if (first->rank != second->rank) {
        return first->rank < second->rank ? -1 : 1;
    }
    /* What has no amount is more surely an edit than any move, which keys or constraints may cause. */
    float first_amount = first->change->amount > 0 ? first->change->amount : INFINITY;
    float second_amount = second->change->amount > 0 ? second->change->amount : INFINITY;
    if (first_amount != second_amount) {
        return first_amount > second_amount ? -1 : 1;
    }
    return (first->change > second->change) - (first->change < second->change);
}

static void rank_changes(const Changes *changes, const Pose *pose, const PixelAttribution *attribution,
                         ObjectChanges *tallies, CauseCandidate *candidates)
{
    bool has_direct = false;
    for (size_t i = 0; i < changes->list.count; i++) {
        const Change *change = &changes->list.items[i];
        const Node *node = node_of(pose, change);
        has_direct = has_direct || is_direct(change);
        if (node && is_direct(change)) {
            tallies[node->object].is_changed = true;
        }
    }
    for (size_t i = 0; i < changes->list.count; i++) {
        const Change *change = &changes->list.items[i];
        CauseRank rank = touches_difference(pose, attribution, change) ? RANK_LIKELY : RANK_POSSIBLE;
        if (change->type == CHANGE_VERDICT) {
            rank = RANK_LAST;
        } else if (!is_direct(change) && follows_from_another(pose, tallies, has_direct, change)) {
            rank = RANK_NEEDLESS;
        } else if (change->type > CHANGE_SHAPE) {
            rank = RANK_INDIRECT;
        }
        candidates[i] = (CauseCandidate){change, rank};
    }
    qsort(candidates, changes->list.count, sizeof(CauseCandidate), compare_likelihoods);
}

/* `key` stands for the cause in every frame, and lives in the arena. `tally` may be NULL. */
static bool tell(Causes *causes, const char *key, const char *text, long frame, ObjectChanges *tally)
{
    if (!key || name_map_get(&causes->told, key) != NONE) {
        return key != NULL;
    }
    if (!name_map_put(&causes->told, key, 0)) {
        return false;
    }
    if (causes->owner->causes.count >= CAUSES_MOST - 1 ||
        (tally && ++tally->told_count > CAUSES_MOST_PER_OBJECT)) {
        causes->first_untold_frame = causes->untold_count++ == 0 ? frame : causes->first_untold_frame;
        return true;
    }
    return record_add_cause(causes->report, causes->owner, text, frame);
}

bool causes_add_changes(Causes *causes, const Changes *changes, const Pose *pose,
                        const PixelAttribution *attribution, long frame)
{
    ObjectChanges *tallies = NEW(ObjectChanges, pose->parts.nodes.count);
    CauseCandidate *candidates = NEW(CauseCandidate, changes->list.count);
    bool ok = tallies && candidates && !changes->failed;
    if (ok) {
        rank_changes(changes, pose, attribution, tallies, candidates);
    }
    for (size_t i = 0; ok && i < changes->list.count && candidates[i].rank != RANK_NEEDLESS; i++) {
        const Change *change = candidates[i].change;
        const Node *node = node_of(pose, change);
        ok = tell(causes, arena_format(&causes->arena, "%d %s", (int)change->type, change->id), change->text,
                  frame, node ? &tallies[node->object] : NULL);
    }
    free(tallies);
    free(candidates);
    return ok;
}

bool causes_add_remark(Causes *causes, const char *text, long frame)
{
    return tell(causes, arena_text(&causes->arena, text), text, frame, NULL);
}

bool causes_finish(Causes *causes)
{
    bool ok = true;
    if (causes->untold_count > 0) {
        const char *text = arena_format(&causes->arena, "%zu more %s not listed", causes->untold_count,
                                        causes->untold_count == 1 ? "change is" : "changes are");
        ok = text && record_add_cause(causes->report, causes->owner, text, causes->first_untold_frame);
    }
    name_map_free(&causes->told);
    arena_free(&causes->arena);
    return ok;
}
