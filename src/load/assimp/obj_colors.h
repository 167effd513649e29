/* OBJ files in which only some vertices have colours. Assimp 5.2 gives those to the wrong vertices, and 5.4
 * makes the others black. */
#ifndef LOAD_ASSIMP_OBJ_COLORS_H
#define LOAD_ASSIMP_OBJ_COLORS_H

#include "load/asset/import.h"

/* Each part of the colour that the others are given. */
#define OBJ_NO_COLOR (-1)

/* Replaces such a text, which must be followed by a zero byte. */
bool obj_fill_colors(Import *import, const uint8_t **text, size_t *size);

#endif
