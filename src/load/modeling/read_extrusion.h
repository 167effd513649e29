/* The keys that text and SVG share. */
#ifndef LOAD_MODELING_READ_EXTRUSION_H
#define LOAD_MODELING_READ_EXTRUSION_H

#include "load/reader.h"
#include "mesh/outline/extrude.h"
#include "scene/shape.h"

/* `json` is the mesh. Where it gives no edge length, its size is cut into `pieces`, unless that is 0. */
bool read_extrusion(SceneReader *reader, const Json *json, const MeshRecipe *recipe, int pieces, double *size,
                    Extrusion *extrusion);

/* Copies the faces into `work`, and frees them. */
bool take_extruded(SceneReader *reader, Arena *work, ExtrudedFaces *faces, Polygons *polygons);

#endif
