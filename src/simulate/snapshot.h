/* All that a frame shows: the poses while the shutter is open, and the particles. */
#ifndef SIMULATE_SNAPSHOT_H
#define SIMULATE_SNAPSHOT_H

#include "animate/cached_surfaces.h"
#include "simulate/motion_steps.h"
#include "simulate/options.h"
#include "simulate/point_cloud.h"

/* Motion steps are evenly spaced from the shutter's opening to its closing, and close enough that straight
 * lines between them follow the arcs. Their number is odd, 1 when the shutter is 0 or nothing moves, and
 * depends on the frame alone. All share the frame's camera, and none jumps from it: no blur crosses a cut
 * or a step. */
typedef struct {
    double frame;
    int motion_step_count;
    const Pose *motion_steps[SNAPSHOT_MOST_MOTION_STEPS];
    int frame_step;           /* the one that is the frame itself: the first, the middle or the last */
    const Pose *pose;         /* the frame itself */
    const Pose *next;         /* one frame later, for motion vectors; NULL unless asked for */
    size_t point_cloud_count; /* one for each emitter */
    const PointCloud *point_clouds;
    CachedSurfaces cached_surfaces;
} Snapshot;

typedef enum {
    SNAPSHOT_INSTANT,         /* the frame itself, whatever the shutter */
    SNAPSHOT_SHUTTER,         /* for a render */
    SNAPSHOT_SHUTTER_AND_NEXT /* for a render with motion vectors */
} SnapshotSpan;

/* Takes snapshots of one scene, at frames in any order. Rising frames are quickest. */
typedef struct Evaluator Evaluator;

Evaluator *evaluator_create(const Scene *scene, const EvaluatorOptions *options, Pool *pool, tw_error *error);
void evaluator_destroy(Evaluator *evaluator);

/* A snapshot owns its data, so that one can be rendered while the next is taken. */
Snapshot *snapshot_take(Evaluator *evaluator, double frame, SnapshotSpan span, tw_error *error);
void snapshot_destroy(Snapshot *snapshot);

#endif
