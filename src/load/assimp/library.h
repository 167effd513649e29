/* Has Assimp read one file, in a worker process. */
#ifndef LOAD_ASSIMP_LIBRARY_H
#define LOAD_ASSIMP_LIBRARY_H

#include "load/assimp/files.h"

/* Only the importer for the model's extension runs, with no post-processing. Collada's nodes are called by
 * their ids if `by_ids` is set, and else by their names. The scene has a root, and lives in the import's
 * scratch memory. NULL on failure. */
const struct aiScene *assimp_library_import(AssimpFiles *files, bool by_ids);

#endif
