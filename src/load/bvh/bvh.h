/* Reads Biovision motion capture. */
#ifndef LOAD_BVH_BVH_H
#define LOAD_BVH_BVH_H

#include "load/asset/import.h"

bool bvh_read(Import *import);

#endif
