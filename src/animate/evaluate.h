/* Makes poses, and brings them to any frame. */
#ifndef ANIMATE_EVALUATE_H
#define ANIMATE_EVALUATE_H

#include "animate/pose.h"
#include "base/pool.h"

/* Plans the order of work, and fails if things depend on each other in a circle. The pose can then be
 * evaluated again and again, at frames in any order. */
Pose *pose_create(const Scene *scene, tw_error *error);

/* Another pose of the same scene, made faster by sharing the plan. Either may be destroyed first. */
Pose *pose_create_like(const Pose *model, tw_error *error);

bool pose_evaluate(Pose *pose, double frame, PoseDetail detail, Pool *pool, tw_error *error);

/* The pose at a time within the shutter of the frame `shown`, as if nothing jumped in between: each curve
 * keeps its motion, but not its steps or the restart of its cycle. */
bool pose_evaluate_in_shutter(Pose *pose, double frame, const Pose *shown, PoseDetail detail, Pool *pool,
                              tw_error *error);

void pose_destroy(Pose *pose);

#endif
