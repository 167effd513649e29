/* The measures of a built-in shape. */
#ifndef LOAD_SCENE_READ_SHAPE_H
#define LOAD_SCENE_READ_SHAPE_H

#include "load/reader.h"
#include "mesh/polygons.h"
#include "scene/shape.h"

/* `json` is the mesh, and `recipe` what its table has read. The polygons are made in `work`.
 * Leaves the recipe's shape with its final measures, but no profile. */
bool read_shape(SceneReader *reader, Arena *work, const Json *json, MeshRecipe *recipe, Polygons *polygons);

#endif
