/* Picks out the changes that a picture would show, so that a frame can fail by its state alone. */
#ifndef GOLDEN_STATE_VISIBLE_CHANGES_H
#define GOLDEN_STATE_VISIBLE_CHANGES_H

#include "golden/state/changes.h"

/* Sets Change.is_visible, for changes that were found between these summaries. A change is visible if it
 * alters what is drawn or what lights it, in view or not. One that could come of rounding, of another version
 * or of how the picture is sampled is not. Running out of memory sets changes->failed. */
void changes_mark_visible(Changes *changes, const Summary *before, const Summary *now, const Pose *pose);

#endif
