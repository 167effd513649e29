/* The file system that Assimp sees: the model, and what it names, read as every other file of a load is. */
#ifndef LOAD_ASSIMP_FILES_H
#define LOAD_ASSIMP_FILES_H

#include <assimp/cfileio.h>

#include "load/assimp/collada_morphs.h"

typedef struct {
    struct aiFileIO system;
    Import *import;
    const char *name; /* the model's, whose extension picks the importer */
    const uint8_t *model;
    size_t model_size;
    ColladaMorphs morphs;
    bool has_side_file;     /* such as an OBJ's materials */
    tw_error first_missing; /* its status is TW_OK until one is */
} AssimpFiles;

/* `files` must stay where it is until the end, which warns of a file that was not found. */
bool assimp_files_begin(AssimpFiles *files, Import *import);
void assimp_files_end(const AssimpFiles *files);

#endif
