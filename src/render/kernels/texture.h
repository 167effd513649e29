/* Looking up textures. */
#ifndef RENDER_KERNELS_TEXTURE_H
#define RENDER_KERNELS_TEXTURE_H

#include "render/kernels/point.h"

/* Where a texture is read, before its own transform. UVs have a z of 0. */
typedef struct {
    Float3 at;
    Float3 blur; /* the width to average over along each axis */
} Coordinates;

/* Linear RGBA, from each active lane's own Lookup. */
#define texture_read KERNEL(texture_read)
Float4 texture_read(const Palette *palette, const Geometry *geometry, const Point *point, Int lookup,
                    Mask active);

/* A checker, noise or gradient. */
#define pattern_read KERNEL(pattern_read)
Float3 pattern_read(const Lookup *lookup, const Coordinates *coordinates);

#endif
