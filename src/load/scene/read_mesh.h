/* An object's "mesh": a built-in shape or a list of polygons, with its blend shapes and subdivision. */
#ifndef LOAD_SCENE_READ_MESH_H
#define LOAD_SCENE_READ_MESH_H

#include "load/reader.h"

/* The meshes of one load, by what they were made from. Empty when zeroed; release with name_map_free(). */
typedef NameMap MeshCache;

/* Each gives an index into Scene.meshes, or NONE once it has reported why. Equal meshes are shared. */
int32_t read_mesh(SceneReader *reader, MeshCache *cache, const Json *json);
int32_t read_subdivided_mesh(SceneReader *reader, MeshCache *cache, const Json *json, int32_t mesh,
                             int32_t levels);

#endif
