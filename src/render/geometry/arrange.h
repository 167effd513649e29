/* Dividing a frame's objects between the tracer's panels and its two sets. */
#ifndef RENDER_GEOMETRY_ARRANGE_H
#define RENDER_GEOMETRY_ARRANGE_H

#include "render/geometry/geometry.h"

/* Fills in the geometry's tracer, and what it says of all objects together. */
bool arrange_objects(Geometry *geometry, const Pose *pose, Arena *arena, tw_error *error);

#endif
