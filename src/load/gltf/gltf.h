/* Reads glTF 2.0, as text or as GLB. */
#ifndef LOAD_GLTF_GLTF_H
#define LOAD_GLTF_GLTF_H

#include "load/asset/import.h"

bool gltf_read(Import *import);

#endif
