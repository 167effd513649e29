/* Voxel files: the plain form of sparse grids that tweenray-vdb and the exporter write. docs/volumes.md
 * describes it. This header is C++ too. */
#ifndef LOAD_VOLUME_VOXEL_FILE_H
#define LOAD_VOLUME_VOXEL_FILE_H

#include <stdint.h>

#define VOXEL_FILE_MAGIC "TWVOXEL1"

enum {
    VOXEL_MAGIC_BYTES = 8,
    VOXEL_NAME_BYTES = 64,
    LEAF_SIDE = 8,
    LEAF_VOXELS = LEAF_SIDE * LEAF_SIDE * LEAF_SIDE,
    GRID_MOST_NUMBERS = 1 << 28, /* in the leaves of one grid */
    GRID_MOST_SPAN = 8192        /* voxels along an axis */
};

/* Grids follow the magic to the end of the file. Each is this header and then its leaves. A leaf is the three
 * indices of its first voxel, and then for each of the `width` numbers its voxels, with z running fastest. */
typedef struct {
    char name[VOXEL_NAME_BYTES];
    uint32_t width; /* 0 for a grid that was left out */
    uint32_t leaf_count;
    float object_from_index[12]; /* three axes and an origin */
} VoxelHeader;

#endif
