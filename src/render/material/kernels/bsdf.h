/* How a surface scatters light: a diffuse lobe with sheen, a specular one, glass, and a clear coat.
 *
 * Each layer passes on the share of light that it does not return itself, and a rough metal gets back what
 * single scattering loses (Turquin 2019), so a white surface of any kind returns all the light that it
 * receives. */
#ifndef RENDER_MATERIAL_KERNELS_BSDF_H
#define RENDER_MATERIAL_KERNELS_BSDF_H

#include "render/material/kernels/material_values.h"

/* How a ray came to be. */
typedef enum {
    SCATTER_CAMERA = 1,
    SCATTER_SHADOW = 2,
    SCATTER_DIFFUSE = 4,
    SCATTER_GLOSSY = 8,
    SCATTER_SINGULAR = 16, /* with SCATTER_GLOSSY */
    SCATTER_REFLECTION = 32,
    SCATTER_TRANSMISSION = 64
} ScatterFlag;

/* A lobe of GGX facets. */
typedef struct {
    Axes axes;  /* around the lobe's normal */
    Float3 out; /* towards the viewer, in those axes */
    Float alpha;
    Float alpha_x;  /* along X, where it may be larger */
    Float squeeze;  /* alpha over alpha_x */
    Float out_root; /* facets_masking_root() of `out` */
    Mask is_smooth;
} MicrofacetLobe;

typedef struct {
    MicrofacetLobe facets; /* of the specular lobe and the glass; the diffuse lobe uses its axes */
    Float3 diffuse;
    Float diffuse_chance;
    Mask is_mapped;  /* a normal map tilts it */
    Float3 unmapped; /* the normal before that, in the axes of `facets`; set only there */

    Mask has_specular;
    Float3 head_on; /* Schlick's F0 and F90, with the lobe's weight */
    Float3 grazing;
    Float specular_chance;

    Mask has_sheen;
    Float3 sheen;
    Float sheen_roughness;

    Mask has_glass;
    Mask is_thin;
    Float glass_weight;
    Float3 glass_tint;
    Float glass_reflection_tint;
    Float glass_specular;
    Float ior_ratio; /* beyond the surface over before it */
    Float glass_chance;

    Mask has_coat;
    MicrofacetLobe coat;
    Float coat_weight;
    Float coat_chance;

    Mask is_rough; /* it has a lobe that is worth a light sample */
} Bsdf;

/* The BSDF times the cosine, and the density with which bsdf_sample() picks that direction. */
typedef struct {
    Float3 value;
    Float density;
} BsdfEval;

typedef struct {
    Float3 direction;
    Float3 weight; /* value over density; zero if the sample is lost */
    Float density;
    Mask is_singular; /* from a smooth lobe, which no light sample could have found */
    Mask is_diffuse;
} BsdfSample;

/* `out` points to the viewer; `coat_normal` is the normal before any map. */
#define bsdf_prepare KERNEL(bsdf_prepare)
void bsdf_prepare(Bsdf *bsdf, const ShadingTables *tables, const MaterialValues *values, Float3 out,
                  Float3 coat_normal, Mask is_inside);

/* Makes the lobes of some kinds return no light, and leaves all densities as they are. `kinds` has bits of
 * SCATTER_DIFFUSE and SCATTER_GLOSSY, which stand for reflections alone, and SCATTER_TRANSMISSION. */
#define bsdf_blacken KERNEL(bsdf_blacken)
void bsdf_blacken(Bsdf *bsdf, Int kinds);

/* Of the smooth lobes alone where `is_singular`, and of the others alone elsewhere. */
#define bsdf_evaluate KERNEL(bsdf_evaluate)
BsdfEval bsdf_evaluate(const Bsdf *bsdf, Float3 direction, Mask is_singular);

/* `refraction_number` decides between reflection and refraction. */
#define bsdf_sample KERNEL(bsdf_sample)
BsdfSample bsdf_sample(const Bsdf *bsdf, Float2 numbers, Float refraction_number);

/* Whether a direction passes through the surface. */
LANE_INLINE Mask bsdf_transmits(const Bsdf *bsdf, Float3 direction)
{
    return bsdf->has_glass & negative(dot(direction, bsdf->facets.axes.z));
}

/* The reflectance of a clear coat, head on: that of an index of 1.5. */
#define COAT_REFLECTANCE 0.04f

#endif
