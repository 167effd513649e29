/* FBX's materials and textures, as metallic-roughness ones. */
#ifndef LOAD_FBX_MATERIALS_H
#define LOAD_FBX_MATERIALS_H

#include "load/fbx/polygons.h"
#include "load/fbx/scene.h"

/* For each face, the scene's material, and whether vertex colours stand in for its base colour. */
bool fbx_read_face_materials(FbxScene *scene, const FbxObject *model, const FbxPolygons *polygons,
                             int32_t *materials, bool *shows_colors);

#endif
