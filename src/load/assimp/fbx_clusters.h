/* From 5.4 on, Assimp drops the bind matrix that an FBX cluster calls Transform, and guesses it from the one
 * called TransformLink. So the two change names before Assimp reads them, and the guess is then undone. */
#ifndef LOAD_ASSIMP_FBX_CLUSTERS_H
#define LOAD_ASSIMP_FBX_CLUSTERS_H

#include "load/asset/import.h"

/* Replaces the file's bytes, text or binary, by a copy of the same size with the names exchanged. */
bool fbx_exchange_bind_matrices(Import *import, const uint8_t **data, size_t size);

#endif
