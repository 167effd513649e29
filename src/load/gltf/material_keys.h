/* Where a glTF material keeps each of our values. Reading a material and animating it both follow these. */
#ifndef LOAD_GLTF_MATERIAL_KEYS_H
#define LOAD_GLTF_MATERIAL_KEYS_H

#include "scene/material.h"

/* `count` floats of a Material, from number `first` of the `width` that stand at `path`. */
typedef struct {
    const char *path;
    uint32_t width;
    uint32_t first;
    uint32_t count;
    uint32_t offset;
    float initial;
    float lowest;
    float highest;
} FactorKey;

/* The file has radians where we have degrees. */
static inline float factor_gain(const FactorKey *key)
{
    return key->offset == offsetof(Material, anisotropy_rotation) ? 180 / PI_F : 1;
}

typedef struct {
    const char *path;
    TextureSlot slot;
    TextureChannel channel;
} TextureKey;

/* Each ends with a NULL path. Rows may share a path. */
extern const FactorKey GLTF_FACTOR_KEYS[];
extern const TextureKey GLTF_TEXTURE_KEYS[];

#endif
