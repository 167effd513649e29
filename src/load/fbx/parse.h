/* From the bytes of an FBX file to its records. */
#ifndef LOAD_FBX_PARSE_H
#define LOAD_FBX_PARSE_H

#include "load/fbx/record.h"

bool fbx_is_binary(const LoadedFile *file);
bool fbx_parse_binary(Import *import, FbxTree *tree);
bool fbx_parse_text(Import *import, FbxTree *tree);

#endif
