/* The meshes of an FBX file's models. */
#ifndef LOAD_FBX_MESHES_H
#define LOAD_FBX_MESHES_H

#include "load/fbx/deformers.h"

/* `shapes` has an entry for each model, and gets its blend shapes. */
bool fbx_read_meshes(FbxScene *scene, FbxShapes *shapes);

#endif
