/* The inputs of any shader node in one layout, in groups of four words that lanes load together. */
#ifndef RENDER_CLOSURE_CLOSURE_RECORD_H
#define RENDER_CLOSURE_CLOSURE_RECORD_H

#include <stdint.h>

#include "math/vector.h"

typedef enum {
    CLOSURE_NONE,
    CLOSURE_PRINCIPLED,
    CLOSURE_PRINCIPLED_3,
    CLOSURE_DIFFUSE,
    CLOSURE_TRANSLUCENT,
    CLOSURE_SHEEN,
    CLOSURE_VELVET,
    CLOSURE_GLOSSY,
    CLOSURE_GLASS,
    CLOSURE_REFRACTION,
    CLOSURE_HOLDOUT,
    CLOSURE_TRANSPARENT,
    CLOSURE_EMISSION,
    CLOSURE_SUBSURFACE,
    CLOSURE_PRINCIPLED_HAIR,
    CLOSURE_HAIR
} ClosureKind;

/* These stand beside a ClosureKind. */
typedef enum {
    CLOSURE_KIND_BITS = 15,
    CLOSURE_MULTISCATTER = 16,
    CLOSURE_BECKMANN = 32,
    CLOSURE_PHONG = 64,
    CLOSURE_BLENDER_3 = 128,
    CLOSURE_HAS_MORE = 256,     /* something from `transmission` on matters */
    CLOSURE_HAS_INTERIOR = 512, /* the words from `subsurface` on are set */
    CLOSURE_SKIN = 1024,        /* two methods of subsurface scattering */
    CLOSURE_PROFILE = 2048,
    CLOSURE_PASSES_THROUGH = 4096 /* of a hair's single lobe */
} ClosureFlag;

/* The list of its words, for a record and for lanes. A normal of zero stands for the surface's. */
#define CLOSURE_FIELDS(Number, Triple, Whole)                                                                \
    Triple color;                                                                                            \
    Number weight;                                                                                           \
    Number roughness;                                                                                        \
    Number metallic;                                                                                         \
    Number ior;                                                                                              \
    Number specular;                                                                                         \
    Triple specular_tint;                                                                                    \
    Whole kind;                                                                                              \
    Number transmission;                                                                                     \
    Number second_roughness; /* of the diffuse lobe, of Blender 3's refraction, or around a hair */          \
    Number anisotropy;                                                                                       \
    Number rotation;                                                                                         \
    Number coat;                                                                                             \
    Number coat_roughness;                                                                                   \
    Number coat_ior;                                                                                         \
    Number alpha;                                                                                            \
    Triple coat_tint;                                                                                        \
    Number sheen;                                                                                            \
    Triple sheen_tint;                                                                                       \
    Number sheen_roughness;                                                                                  \
    Triple normal;                                                                                           \
    Whole next; /* the record of the material's next closure, or 0 */                                        \
    Triple coat_normal;                                                                                      \
    Triple tangent;                                                                                          \
    Triple emission;                                                                                         \
    Number emission_strength;                                                                                \
    Number spare[2];                                                                                         \
    Number subsurface;                                                                                       \
    Triple interior; /* the radius of subsurface scattering, or a hair's absorption */                       \
    Number subsurface_scale;                                                                                 \
    Number subsurface_anisotropy;                                                                            \
    Number subsurface_ior;                                                                                   \
    Number unused

typedef struct {
    CLOSURE_FIELDS(float, Vec3, int32_t);
} ClosureRecord;

enum {
    CLOSURE_WORDS = sizeof(ClosureRecord) / sizeof(float),
    CLOSURE_FIRST_WORDS = 12,  /* those before `transmission` */
    CLOSURE_SURFACE_WORDS = 44 /* those before `subsurface` */
};

/* A word of a record that a program gives. */
typedef struct {
    int16_t word;
    int16_t from; /* a register */
} ClosureLink;

#endif
