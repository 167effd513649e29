/* A sparse grid of numbers or colours, in bricks of 8 by 8 by 8 cells. A brick holds the values at all
 * corners of its cells, so neighbours repeat each other's faces and a lookup reads only one. */
#ifndef MATH_VOXEL_GRID_H
#define MATH_VOXEL_GRID_H

#include <stddef.h>
#include <stdint.h>

#include "math/affine.h"

enum {
    BRICK_SHIFT = 3,
    BRICK_CELLS = 1 << BRICK_SHIFT,
    BRICK_SIDE = BRICK_CELLS + 1,
    BRICK_VALUES = BRICK_SIDE * BRICK_SIDE * BRICK_SIDE
};

/* Zero outside its bricks. */
typedef struct {
    int32_t width;            /* numbers for each voxel: 1 or 3 */
    int32_t size[3];          /* in bricks */
    Affine object_from_voxel; /* values lie at whole coordinates, from the origin on */
    int32_t *starts;          /* of each brick in `values`, with x running fastest; 0 is a brick of zeros */
    float *values;            /* [start + number * BRICK_VALUES + BRICK_OFFSET(x, y, z)] */
} VoxelGrid;

/* Works on lanes too. */
#define BRICK_OFFSET(x, y, z) (((z)*BRICK_SIDE + (y)) * BRICK_SIDE + (x))

static inline size_t voxel_grid_brick_count(const VoxelGrid *grid)
{
    return (size_t)grid->size[0] * (size_t)grid->size[1] * (size_t)grid->size[2];
}

static inline size_t voxel_grid_brick(const VoxelGrid *grid, int32_t x, int32_t y, int32_t z)
{
    return ((size_t)z * (size_t)grid->size[1] + (size_t)y) * (size_t)grid->size[0] + (size_t)x;
}

/* In voxels. */
static inline Vec3 voxel_grid_extent(const VoxelGrid *grid)
{
    return vec3_scale(vec3((float)grid->size[0], (float)grid->size[1], (float)grid->size[2]), BRICK_CELLS);
}

#endif
