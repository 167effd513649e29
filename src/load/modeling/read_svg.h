/* A mesh's "svg". */
#ifndef LOAD_MODELING_READ_SVG_H
#define LOAD_MODELING_READ_SVG_H

#include "load/reader.h"
#include "mesh/faces.h"
#include "scene/shape.h"

/* `json` is the mesh. The arrays are made in `work`. */
bool read_svg(SceneReader *reader, Arena *work, const Json *json, const MeshRecipe *recipe,
              Polygons *polygons);

#endif
