/* Checks constraints and motion paths once their tables are read, and works out what they leave unsaid. */
#ifndef LOAD_MOTION_READ_CONSTRAINTS_H
#define LOAD_MOTION_READ_CONSTRAINTS_H

#include "load/reader.h"

void finish_constraints(SceneReader *reader);

/* After the tracks, which may key a path's speed. */
void finish_motion_paths(SceneReader *reader);

/* Sets the shape of a path that has points of its own, and gives those that count, which last as long as the
 * load. */
bool build_path_shape(SceneReader *reader, const Json *json, MotionPath *path, ArcPoints *used);

/* The path of the node that the "along" of `json` names; NULL once it has reported why there is none. */
const MotionPath *find_shared_path(SceneReader *reader, const Json *json, int32_t along);

#endif
