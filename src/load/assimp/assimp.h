/* Reads Collada, OBJ, PLY and STL through Assimp. */
#ifndef LOAD_ASSIMP_ASSIMP_H
#define LOAD_ASSIMP_ASSIMP_H

#include "load/asset/import.h"

bool assimp_read(Import *import);

#endif
