/* A colour look-up table, read from a .cube file: Adobe's Cube LUT 1.0, and DaVinci Resolve's form of it,
 * which may hold a 1D table before the 3D one. */
#ifndef SCENE_DATA_COLOR_TABLE_H
#define SCENE_DATA_COLOR_TABLE_H

#include "math/vector.h"
#include "scene/data/data_file.h"

enum {
    COLOR_TABLE_MOST_1D_SIZE = 65536,
    COLOR_TABLE_MOST_3D_SIZE = 256
};

typedef struct {
    int size; /* entries along each axis; 0 if the file has no such table */
    Vec3 low; /* the inputs of the first and last entries */
    Vec3 high;
    const float *entries; /* three numbers each; in a 3D table red changes fastest */
} ColorLattice;

typedef struct {
    ColorLattice curves; /* one for each channel, applied first */
    ColorLattice cube;
} ColorTable;

/* A DataParser that gives a ColorTable. */
const void *color_table_parse(DataText file, Arena *arena, tw_error *error);

#endif
