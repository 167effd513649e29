/* The plain values of FBX's materials, and their keys. */
#ifndef LOAD_FBX_MATERIAL_VALUES_H
#define LOAD_FBX_MATERIAL_VALUES_H

#include "load/fbx/scene.h"

void fbx_read_material_values(const FbxScene *scene, const FbxObject *source, Material *material);

/* Of all the materials that were made. */
bool fbx_bake_materials(FbxBaker *baker, const FbxScene *scene);

#endif
