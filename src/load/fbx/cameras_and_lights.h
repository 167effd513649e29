/* The cameras and lights of an FBX file. */
#ifndef LOAD_FBX_CAMERAS_AND_LIGHTS_H
#define LOAD_FBX_CAMERAS_AND_LIGHTS_H

#include "load/fbx/scene.h"

/* Call it after the meshes are read, since a lamp's power depends on their size. */
bool fbx_read_cameras_and_lights(const FbxScene *scene);

bool fbx_bake_camera_and_light(FbxBaker *baker, const FbxScene *scene, const FbxModel *model);

#endif
