/* Runs Assimp on one file. */
#ifndef LOAD_ASSIMP_LIBRARY_H
#define LOAD_ASSIMP_LIBRARY_H

#include <assimp/scene.h>

#include "load/assimp/collada_morphs.h"

/* The versions, as 100 times the major plus the minor, from which Assimp reads FBX differently. */
enum {
    ASSIMP_HALVES_CAMERA_ANGLE = 503,
    ASSIMP_GUESSES_BIND_MATRIX = 504,
    ASSIMP_GUESSES_FROM_WORLD = 600 /* and before that from the parent's own transform */
};

typedef struct {
    const struct aiScene *scene;
    void (*release)(const struct aiScene *scene);
    ColladaMorphs morphs;
    unsigned version;
} AssimpResult;

/* Only the importer for import->extension runs, with no post-processing, and it reads through our files.
 * Collada's nodes are called by their ids if `by_ids` is set, and else by their names. */
bool assimp_library_import(Import *import, bool by_ids, AssimpResult *result);

#endif
