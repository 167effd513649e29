/* Dividing a frame's bodies between the tracer's panels and its two sets. */
#ifndef RENDER_ARRANGE_H
#define RENDER_ARRANGE_H

#include "render/geometry.h"

/* Fills in the geometry's tracer, and what it says of all bodies together. */
bool arrange_bodies(Geometry *geometry, const Pose *pose, Arena *arena, tw_error *error);

#endif
