/* Looking up textures. */
#ifndef RENDER_MATERIAL_KERNELS_TEXTURE_H
#define RENDER_MATERIAL_KERNELS_TEXTURE_H

#include "render/geometry/kernels/surface_point.h"

/* Where a texture is read, before its own transform. UVs have a z of 0. */
typedef struct {
    Float3 at;
    Float3 blur; /* the width to average over along each axis */
} TextureQuery;

/* Linear RGBA, from each active lane's own TextureLookup. */
#define texture_read KERNEL(texture_read)
Float4 texture_read(const MaterialTable *material_table, const Geometry *geometry, const SurfacePoint *point,
                    Int lookup, Mask active);

/* A checker, noise or gradient. */
#define pattern_read KERNEL(pattern_read)
Float3 pattern_read(const TextureLookup *lookup, const TextureQuery *coordinates);

#endif
