/* An object's "mesh": a shape, polygons, a text or a drawing, with its blend shapes and subdivision. */
#ifndef LOAD_SCENE_READ_MESH_H
#define LOAD_SCENE_READ_MESH_H

#include "load/reader.h"
#include "mesh/faces.h"
#include "scene/shape.h"

/* The meshes of one load, by what they were made from. Empty when zeroed; release with name_map_free(). */
typedef NameMap MeshCache;

/* Each gives an index into Scene.meshes, or NONE once it has reported why. Equal meshes are shared. */
int32_t read_mesh(SceneReader *reader, MeshCache *cache, const Json *json, const Node *node);
int32_t read_subdivided_mesh(SceneReader *reader, MeshCache *cache, const Json *json, int32_t mesh,
                             int32_t levels);

/* The first and the last step of reading a mesh, for those who make its polygons themselves. */
bool read_recipe(SceneReader *reader, const Json *json, const Node *node, MeshRecipe *recipe);
bool finish_mesh(SceneReader *reader, Arena *work, const Json *json, const MeshRecipe *recipe,
                 Polygons *polygons, Mesh *mesh);

#endif
