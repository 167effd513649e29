/* What lies under the differing pixels of a frame. */
#ifndef GOLDEN_STATE_SUSPECTS_H
#define GOLDEN_STATE_SUSPECTS_H

#include "animate/pose.h"
#include "golden/report/record.h"
#include "render/film.h"

enum {
    SUSPECTS_MOST_NAMED = 8
};

typedef struct {
    bool *nodes;     /* for each: it or a descendant is under a differing pixel */
    bool *materials; /* for each: one of the named objects has it */
} Suspects;

/* Names in `frame` the objects that have the most differing pixels. `differs` has a flag for each pixel of
 * the picture, or is NULL for none. Call suspects_free() whatever the result, which is false if memory ran
 * out. */
bool suspects_find(Suspects *suspects, const Pose *pose, const Film *film, const bool *differs,
                   tw_report *report, FrameRecord *frame);
void suspects_free(Suspects *suspects);

#endif
