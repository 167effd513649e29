/* The visible changes that a picture had, and passed with. The frames beside it may have those too. */
#ifndef GOLDEN_STATE_ACCEPTED_CHANGES_H
#define GOLDEN_STATE_ACCEPTED_CHANGES_H

#include "golden/state/changes.h"

/* Empty when zeroed. */
typedef struct {
    Arena arena;
    NameMap places; /* in `amounts`, by type and subject */
    ARRAY(float) amounts;
} AcceptedChanges;

/* These two are false when memory runs out. */
bool accepted_changes_add(AcceptedChanges *accepted, const Changes *changes);

/* Keeps only the visible changes that are of a new kind for their subject, or far larger than was accepted.
 */
bool accepted_changes_filter(AcceptedChanges *accepted, Changes *changes);

/* Leaves it empty. */
void accepted_changes_free(AcceptedChanges *accepted);

#endif
