/* Materials and their textures. */
#ifndef SCENE_MATERIAL_H
#define SCENE_MATERIAL_H

#include <stddef.h>

#include "base/hash.h"
#include "scene/shader/graph.h"
#include "scene/volume/volume.h"

/* An image as it was stored. Only a render decodes it. */
typedef struct {
    const char *name; /* for messages */
    const uint8_t *data;
    size_t size;
    Hash hash;
} ImageFile;

typedef enum {
    TEXTURE_IMAGE,
    TEXTURE_CHECKER, /* color_a and color_b in cells of side 1 */
    TEXTURE_NOISE,   /* fractal noise between them, with features of size 1 */
    TEXTURE_GRADIENT /* from color_a at 0 to color_b at 1, along v or y */
} TextureType;

typedef enum {
    COORDINATES_UV,
    COORDINATES_OBJECT, /* images take x and z */
    COORDINATES_WORLD
} TextureCoordinates;

typedef enum {
    WRAP_REPEAT,
    WRAP_CLAMP,
    WRAP_MIRROR
} TextureWrap;

typedef enum {
    CHANNEL_RED,
    CHANNEL_GREEN,
    CHANNEL_BLUE,
    CHANNEL_ALPHA
} TextureChannel;

/* Whole-number images are sRGB in colour slots and plain numbers in the others. */
typedef struct {
    TextureType type;
    int32_t image;
    TextureChannel channel; /* the one that a slot for a single number reads */
    TextureCoordinates coordinates;
    int32_t uv_set;
    Vec3 offset;    /* looked up at offset + rotate · scale · coordinates, as in KHR_texture_transform */
    float rotation; /* degrees */
    Vec3 scale;
    TextureWrap wrap_u;
    TextureWrap wrap_v;
    bool nearest; /* sharp texels */
    Vec3 color_a;
    Vec3 color_b;
    int32_t octaves; /* 1 to 8 */
    int32_t seed;
} Texture;

/* A texture multiplies the material's value of the same name. The base colour's alpha multiplies `alpha`. */
typedef enum {
    SLOT_BASE_COLOR,
    SLOT_METALLIC,
    SLOT_ROUGHNESS,
    SLOT_NORMAL, /* a tangent-space normal map, +Y up as in glTF */
    SLOT_EMISSION,
    SLOT_ALPHA,
    SLOT_SPECULAR,
    SLOT_SPECULAR_COLOR,
    SLOT_TRANSMISSION,
    SLOT_CLEARCOAT,
    SLOT_CLEARCOAT_ROUGHNESS,
    SLOT_SHEEN_COLOR,
    SLOT_SHEEN_ROUGHNESS,
    SLOT_ANISOTROPY, /* a direction in red and green, and a strength in blue */
    SLOT_COUNT
} TextureSlot;

typedef enum {
    ALPHA_BLEND,
    ALPHA_MASK,  /* whole at or above alpha_cutoff, absent below */
    ALPHA_OPAQUE /* alpha is ignored */
} AlphaMode;

typedef enum {
    DISPLACE_BUMP,
    DISPLACE_VERTICES,
    DISPLACE_BOTH
} DisplacementMethod;

/* glTF's metallic-roughness model and its extensions. Vertex colours multiply base colour and alpha. */
typedef struct {
    const char *name;
    Vec3 base_color;
    float metallic;
    float roughness;
    float specular;
    Vec3 specular_color;
    float ior;
    float transmission;
    bool thin_walled;          /* light passes without bending */
    Vec3 absorption_color;     /* what white becomes after absorption_distance inside */
    float absorption_distance; /* metres */
    float alpha;
    AlphaMode alpha_mode;
    float alpha_cutoff;
    Vec3 emission;
    float emission_strength;
    float clearcoat;
    float clearcoat_roughness;
    Vec3 sheen_color;
    float sheen_roughness;
    float anisotropy;
    float anisotropy_rotation; /* degrees, from the tangent towards the bitangent */
    float subsurface;
    Vec3 subsurface_radius; /* metres */
    float subsurface_anisotropy;
    bool hair; /* curves shade as hair */
    float normal_strength;
    bool unlit;                   /* shows its base colour as it is */
    int32_t textures[SLOT_COUNT]; /* NONE for an empty slot */
    ShaderGraph graph;
    DisplacementMethod displacement_method;
    Volume volume;
    int32_t priority; /* where pieces of glass overlap */
} Material;

#endif
