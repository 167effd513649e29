/* Chooses which changes a case reports as its causes, and in what order. */
#ifndef GOLDEN_STATE_CAUSES_H
#define GOLDEN_STATE_CAUSES_H

#include "golden/state/attribution.h"
#include "golden/state/changes.h"

enum {
    CAUSES_MOST = 40,
    CAUSES_MOST_PER_OBJECT = 4 /* in one frame, so that one new clip does not list every bone */
};

/* Set the first two, and zero the rest. Its functions are false when memory runs out. */
typedef struct {
    tw_report *report;
    CaseRecord *owner;
    Arena arena;
    NameMap told; /* so that each cause is told once, at its first frame */
    size_t untold_count;
    long first_untold_frame;
} Causes;

/* Those that touch the differing pixels, the camera, a light or the settings come first. A change that only
 * follows from another is left out. */
bool causes_add_changes(Causes *causes, const Changes *changes, const Pose *pose,
                        const PixelAttribution *attribution, long frame);

/* A remark in place of causes, such as that a reference has no summary. */
bool causes_add_remark(Causes *causes, const char *text, long frame);

/* Says how many were left out, and frees the rest. */
bool causes_finish(Causes *causes);

#endif
