/* What material graphs need of a frame's objects, and what they do to them. */
#ifndef RENDER_GRAPH_GRAPH_OBJECTS_H
#define RENDER_GRAPH_GRAPH_OBJECTS_H

#include "render/frame.h"

/* For generated coordinates. False when memory runs out. */
bool graph_find_mesh_bounds(RenderFrame *frame, Arena *arena);

/* Moves the vertices of the objects whose materials displace them, before the objects are arranged. */
bool graph_displace_objects(RenderFrame *frame, Geometry *geometry, Arena *arena, tw_error *error);

/* Gives the materials whose emission varies a mean, by which light sampling weighs them. False when memory
 * runs out. */
bool graph_estimate_emission(RenderFrame *frame, Arena *arena);

#endif
