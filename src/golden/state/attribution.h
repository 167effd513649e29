/* What lies under the differing pixels of a frame. */
#ifndef GOLDEN_STATE_ATTRIBUTION_H
#define GOLDEN_STATE_ATTRIBUTION_H

#include "animate/pose.h"
#include "golden/measure/comparison.h"
#include "golden/report/record.h"
#include "render/film/film.h"

enum {
    ATTRIBUTION_MOST_NAMED = 8
};

typedef struct {
    bool *nodes;     /* for each: it or a descendant is under a differing pixel */
    bool *materials; /* for each: one of the named objects has it */
} PixelAttribution;

/* Names in `frame` the objects whose pixels differ most. Call attribution_free() whatever the result, which
 * is false if memory ran out. */
bool attribution_find(PixelAttribution *attribution, const Pose *pose, const Film *film,
                      const Comparison *comparison, tw_report *report, FrameRecord *frame);
void attribution_free(PixelAttribution *attribution);

/* Sets the entry of each material that the node shows. */
void attribution_mark_materials(bool *marks, const Pose *pose, const Node *node);

#endif
