/* Reads each object's clips, and finds the action that each one plays. */
#ifndef LOAD_MOTION_READ_CLIPS_H
#define LOAD_MOTION_READ_CLIPS_H

#include "load/reader.h"

/* An object with an asset and no "clips" gets the asset's own. */
void read_clips(SceneReader *reader);

#endif
