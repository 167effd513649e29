/* Moves a node along its path. */
#ifndef ANIMATE_MOTION_PATH_H
#define ANIMATE_MOTION_PATH_H

#include "animate/pose.h"

/* How far an object has come along its path, round and round a closed one. `parts` has the values at `frame`.
 */
double motion_path_distance(const Parts *parts, const Slots *slots, int32_t index, double frame);

/* Adds the path's place to `local`, and turns it further to face along the path. */
void motion_path_apply(const Pose *pose, int32_t index, Trs *local);

#endif
