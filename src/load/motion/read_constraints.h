/* Checks constraints and motion paths once their tables are read, and works out what they leave unsaid. */
#ifndef LOAD_MOTION_READ_CONSTRAINTS_H
#define LOAD_MOTION_READ_CONSTRAINTS_H

#include "load/reader.h"

void finish_constraints(SceneReader *reader);

/* After the tracks, which may key a path's speed. */
void finish_motion_paths(SceneReader *reader);

#endif
