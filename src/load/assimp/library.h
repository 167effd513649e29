/* Runs Assimp on one file. */
#ifndef LOAD_ASSIMP_LIBRARY_H
#define LOAD_ASSIMP_LIBRARY_H

#include <assimp/scene.h>

#include "load/assimp/collada_morphs.h"

typedef struct {
    const struct aiScene *scene;
    void (*release)(const struct aiScene *scene);
    ColladaMorphs morphs;
} AssimpResult;

/* Only the importer for import->extension runs, with no post-processing, and it reads through our files.
 * Collada's nodes are called by their ids if `by_ids` is set, and else by their names. */
bool assimp_library_import(Import *import, bool by_ids, AssimpResult *result);

#endif
