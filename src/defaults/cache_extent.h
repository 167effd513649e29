/* How far the meshes of caches reach, and grids. */
#ifndef DEFAULTS_CACHE_EXTENT_H
#define DEFAULTS_CACHE_EXTENT_H

#include "animate/pose.h"
#include "defaults/extent.h"

/* Adds what they show at a few frames of the range, since each frame has files of its own to read. */
bool cache_extent_add(Extent *extent, const ViewSides *sides, Pose *pose, tw_error *error);

#endif
