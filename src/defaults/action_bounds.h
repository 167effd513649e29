/* Where a scene's action is, found by posing it at frames spread over its range. */
#ifndef DEFAULTS_ACTION_BOUNDS_H
#define DEFAULTS_ACTION_BOUNDS_H

#include "animate/pose.h"
#include "defaults/extent.h"

typedef struct {
    size_t sample_count;
    Extent *samples; /* what moves, at each sample */
    Extent still;    /* what does not, but for the ground */
    Extent ground;   /* what is still, flat and much wider than the rest */
    Extent action;   /* all but the ground */
} ActionBounds;

/* Of a bare asset, only the asset counts. Particles count by where they would fly at first. If there is no
 * surface or emitter, the nodes' own places count. Release it with free(survey->samples), even after a
 * failure. */
bool action_bounds_scene(Pose *pose, const ViewSides *sides, ActionBounds *action_bounds, tw_error *error);

/* The frame of one of `count` samples. The first and the last are the ends of the range. */
double action_bounds_frame(FrameRange range, size_t sample, size_t count);

#endif
