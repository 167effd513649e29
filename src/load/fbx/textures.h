/* FBX's textures and their images. */
#ifndef LOAD_FBX_TEXTURES_H
#define LOAD_FBX_TEXTURES_H

#include "load/fbx/scene.h"

/* The texture that names a file: the object itself, or the first below a layered one. NULL if there is none.
 */
const FbxObject *fbx_file_texture(const FbxScene *scene, const FbxObject *texture);

/* The scene's texture; NONE on failure, or where a missing file is allowed. `second_uvs` is the name of the
 * mesh's second UV set. */
int32_t fbx_read_texture(FbxScene *scene, const FbxObject *texture, const char *second_uvs);

/* The keys on the offset, scale and rotation of all the textures that were made. */
bool fbx_bake_textures(FbxBaker *baker, const FbxScene *scene);

#endif
