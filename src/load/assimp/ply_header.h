/* Holds a PLY file to what its header claims, which Assimp takes on trust. */
#ifndef LOAD_ASSIMP_PLY_HEADER_H
#define LOAD_ASSIMP_PLY_HEADER_H

#include "load/asset/import.h"

bool ply_check_header(Import *import);

#endif
