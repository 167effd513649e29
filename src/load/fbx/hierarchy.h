/* FBX's models as nodes: their order, their transforms and their visibility. */
#ifndef LOAD_FBX_HIERARCHY_H
#define LOAD_FBX_HIERARCHY_H

#include "load/fbx/scene.h"

bool fbx_read_hierarchy(FbxScene *scene);

/* The transform that moves a model's mesh and not its children. */
Trs fbx_geometric_transform(const FbxObject *model);

bool fbx_bake_node(FbxBaker *baker, const FbxModel *model);

#endif
