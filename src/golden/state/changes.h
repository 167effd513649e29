/* The ways in which two summaries differ, each as a sentence. */
#ifndef GOLDEN_STATE_CHANGES_H
#define GOLDEN_STATE_CHANGES_H

#include "golden/state/describe.h"

typedef enum {
    CHANGE_PRESENCE,
    CHANGE_PROPERTIES,
    CHANGE_MOVE,
    CHANGE_TURN,
    CHANGE_SCALE,

    /* These may only follow from another change. */
    CHANGE_SHAPE,
    CHANGE_PARTICLES,
    CHANGE_MOTION,

    /* What is said of the scene as a whole. */
    CHANGE_VERDICT
} ChangeType;

typedef struct {
    ChangeType type;
    const char *id;                /* of its subject */
    const SummarySubject *subject; /* in the new summary; NULL if it is gone */
    const char *text;
    float amount;    /* metres or radians, to tell the larger of two moves; otherwise 0 */
    bool is_visible; /* false until changes_mark_visible() */
} Change;

/* Empty when zeroed. After a failed allocation it ignores additions, so check `failed` once at the end. */
typedef struct {
    Arena arena;
    ARRAY(Change) list;
    bool failed;
} Changes;

/* `now` describes `pose`. There is always a change: if nothing else, one which says that the scene is the
 * same. */
void changes_find(const Summary *before, const Summary *now, const Pose *pose, Changes *changes);
void changes_free(Changes *changes);

#endif
