/* A mesh that is written out as vertices and faces. The arrays are made in `work`. */
#ifndef LOAD_SCENE_READ_POLYGONS_H
#define LOAD_SCENE_READ_POLYGONS_H

#include "load/reader.h"
#include "mesh/polygons.h"

/* `json` is the mesh. */
bool read_polygons(SceneReader *reader, Arena *work, const Json *json, Polygons *polygons);

/* `json` is the list of names, and may be NULL. */
bool read_face_materials(SceneReader *reader, Arena *work, const Json *json, Polygons *polygons);

#endif
