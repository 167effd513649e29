/* One frame's materials and textures, packed in groups of four words that lanes load together. */
#ifndef RENDER_MATERIAL_MATERIAL_TABLE_H
#define RENDER_MATERIAL_MATERIAL_TABLE_H

#include "render/material/mipmap.h"

/* The bits below these say which slots hold a texture. */
typedef enum {
    MATERIAL_TEXTURED = (1 << SLOT_COUNT) - 1,
    MATERIAL_EMITS = 1 << SLOT_COUNT,
    MATERIAL_TRANSPARENT = MATERIAL_EMITS << 1, /* its alpha may be below 1 */
    MATERIAL_LAYERED = MATERIAL_EMITS << 2,     /* it has transmission, a coat or sheen */
    MATERIAL_THIN = MATERIAL_EMITS << 3,
    MATERIAL_UNLIT = MATERIAL_EMITS << 4,
    MATERIAL_SUBSURFACE = MATERIAL_EMITS << 6,
    MATERIAL_HAIR_CLOSURES = MATERIAL_EMITS << 7,
    MATERIAL_CLOSURES = MATERIAL_EMITS << 8,            /* its graph gives the whole surface */
    MATERIAL_SCATTERING_GRAPH = MATERIAL_CLOSURES << 1, /* each of these four runs a program */
    MATERIAL_EMISSION_GRAPH = MATERIAL_CLOSURES << 2,
    MATERIAL_TRANSPARENCY_GRAPH = MATERIAL_CLOSURES << 3,
    MATERIAL_ABSORPTION_GRAPH = MATERIAL_CLOSURES << 4,
    MATERIAL_DISPLACED = MATERIAL_CLOSURES << 5,
    MATERIAL_ANISOTROPIC = MATERIAL_CLOSURES << 6,
    MATERIAL_ABSORBS = MATERIAL_EMITS << 5
} MaterialFeature;

/* A material, ready for shading. */
typedef struct {
    Vec3 base_color;
    int32_t features;

    float metallic;
    float roughness;
    float specular;
    float normal_strength;

    Vec3 reflectance; /* of the dielectric, head on */
    float ior;

    Vec3 emission;
    float mean_emission; /* over its texture and the three colours; 0 if it is not sampled as a light */

    float transmission;
    float clearcoat;
    float clearcoat_roughness;
    float sheen_roughness;

    Vec3 sheen_color;
    float alpha;

    Vec3 absorption;    /* halvings for each metre */
    float alpha_cutoff; /* negative to blend */

    float anisotropy;
    Vec2 anisotropy_turn; /* the cosine and sine of its rotation */

    int32_t lookups[SLOT_COUNT]; /* 4 times the index of a TextureLookup, plus the channel */
} PackedMaterial;

typedef enum {
    LOOKUP_COLOR = 1, /* sRGB bytes */
    LOOKUP_FLOAT = 2,
    LOOKUP_NEAREST = 4,
    LOOKUP_PROCEDURAL = 8,
    LOOKUP_SECOND_UV = 16,
    LOOKUP_OBJECT = 32,
    LOOKUP_WORLD = 64,
    LOOKUP_CLAMP_U = 128,
    LOOKUP_MIRROR_U = 256,
    LOOKUP_CLAMP_V = 512,
    LOOKUP_MIRROR_V = 1024,
    LOOKUP_UNPREMULTIPLY = 2048 /* its colours hold the alpha already, which the material applies again */
} TextureLookupFlag;

/* A texture, ready for shading. */
typedef struct {
    Vec2 u_row; /* the transformed u is u_row · (u, v) + offset.x */
    Vec2 v_row;

    Vec2 offset;
    int32_t flags;
    float density; /* how much the transform stretches lengths, in texels for an image */

    int32_t width;
    int32_t height;
    int32_t last_level;
    int32_t starts; /* of its levels: an index into Mipmaps.items, taken as words */

    Vec2 turn; /* the cosine and sine of its rotation */
    const Texture *texture;
} TextureLookup;

typedef struct {
    const Mipmaps *mipmaps;
    PackedMaterial *materials; /* for each material */
    TextureLookup *lookups;    /* two for each texture: as numbers and as colour */
    int32_t features;          /* of all materials together */
} MaterialTable;

/* The material table lives in `arena`, and points into `parts`. False when memory runs out. */
bool material_table_build(MaterialTable *material_table, const Parts *parts, const Mipmaps *mipmaps,
                          Arena *arena);

#endif
