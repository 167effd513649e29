/* Blend shapes: a mesh's "shapes", and an object's "shape_weights". */
#ifndef LOAD_SCENE_READ_BLEND_SHAPES_H
#define LOAD_SCENE_READ_BLEND_SHAPES_H

#include "load/reader.h"

enum {
    MOST_SHAPE_OFFSETS = 1 << 26 /* a mesh's vertices times its blend shapes */
};

/* `json` may be NULL. */
bool read_blend_shapes(SceneReader *reader, const Json *json, Mesh *mesh);

/* Gives a node a weight of 0 for each blend shape of its mesh. */
void add_shape_weights(SceneReader *reader, int32_t node);

/* Sets the weights on whichever of these nodes have shapes of those names. */
void read_shape_weights(SceneReader *reader, const Json *json, const int32_t *nodes, size_t node_count);

#endif
