/* Holds a PLY file to what its header claims, which Assimp takes on trust. */
#ifndef LOAD_ASSIMP_PLY_HEADER_H
#define LOAD_ASSIMP_PLY_HEADER_H

#include "load/asset/import.h"

/* A zero byte follows the data. */
bool ply_check_header(Import *import, const char *data, size_t size);

#endif
