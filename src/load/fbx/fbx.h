/* Reads FBX 6100 to 7700, as text or binary. */
#ifndef LOAD_FBX_FBX_H
#define LOAD_FBX_FBX_H

#include "load/asset/import.h"

bool fbx_read(Import *import);

#endif
