/* The file system that Assimp sees: the model, and what it names, read as every other file of a load is. */
#ifndef LOAD_ASSIMP_FILES_H
#define LOAD_ASSIMP_FILES_H

#include "load/assimp/archive.h"
#include "load/assimp/collada_morphs.h"

typedef struct {
    const uint8_t *data; /* NULL if there is no such file */
    size_t size;
} AssimpFile;

typedef struct {
    Import *import;
    const char *name; /* the model's, whose extension picks the importer */
    AssimpFile model;
    bool is_collada;
    ColladaArchive archive;
    ColladaMorphs morphs;
    bool has_side_file;     /* such as an OBJ's materials */
    tw_error first_missing; /* its status is TW_OK until one is */
} AssimpFiles;

bool assimp_files_begin(AssimpFiles *files, Import *import);
AssimpFile assimp_files_find(AssimpFiles *files, const char *name);

/* Warns of a file that was not found. */
void assimp_files_end(const AssimpFiles *files);

#endif
