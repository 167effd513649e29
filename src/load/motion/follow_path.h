/* Prepares the clips that play by the distance along a path. */
#ifndef LOAD_MOTION_FOLLOW_PATH_H
#define LOAD_MOTION_FOLLOW_PATH_H

#include "load/reader.h"

/* The walks that were measured, which copies of one character share. Empty when zeroed. */
typedef struct {
    NameMap by_key;
    ARRAY(struct MeasuredWalk) walks;
} MeasuredWalks;

/* For a clip with "follow_path" that has its action and bindings, which it may replace. */
bool follow_path_prepare(SceneReader *reader, MeasuredWalks *measured, const Json *json, Clip *clip);

void measured_walks_free(MeasuredWalks *measured);

#endif
