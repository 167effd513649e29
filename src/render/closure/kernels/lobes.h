/* The two families of lobes that all shader nodes are made of. */
#ifndef RENDER_CLOSURE_KERNELS_LOBES_H
#define RENDER_CLOSURE_KERNELS_LOBES_H

#include "render/material/kernels/bsdf.h"

/* The surface that lobes lie on. All are unit, and on the viewer's side. */
typedef struct {
    Float3 out; /* towards the viewer */
    Float3 smooth;
    Float3 geometric;
} LobeSurface;

/* A lobe with none of the first five is Lambert's. */
typedef enum {
    DIFFUSE_OREN_NAYAR = 1,   /* a and b weigh its two terms */
    DIFFUSE_BURLEY = 2,       /* a is the roughness, and b is 1 to keep only what returns towards the light */
    DIFFUSE_BURLEY_SHEEN = 4, /* Schlick's weight at the half vector */
    DIFFUSE_VELVET = 8,       /* a is 1 / σ² */
    DIFFUSE_SHEEN = 16,       /* a and b are those of its linear transform */
    DIFFUSE_THROUGH = 32,     /* its normal points behind the surface */
    DIFFUSE_TILTED = 64,      /* its normal is not the surface's */
    DIFFUSE_REGAINS = 128     /* it has `regained` */
} DiffuseLobeFlag;

/* A wide lobe about a normal. As in a FacetLobe, the chance comes first and the colours follow it. */
typedef struct {
    Float chance; /* in proportion to how often it is sampled; 0 in a lane that has no such lobe */
    Float3 color;
    Float3 regained; /* of light that scatters more than once, to be scaled by the share that it stands for */
    Int flags;
    Float3 normal;
    Float a;
    Float b;
} DiffuseLobe;

/* With none of these a lobe has GGX facets of one colour, and masking that is correlated by height. */
typedef enum {
    FACETS_BECKMANN = 1,
    FACETS_PHONG = 2,     /* the model of Ashikhmin and Shirley 2000 */
    FACETS_SEPARABLE = 4, /* masking and shadowing are independent */
    FACETS_SCHLICK = 8,   /* the colour rises by Schlick's curve, less `dip` */
    FACETS_FRESNEL = 16,  /* the colour rises by that of a dielectric, and `through` falls */
    FACETS_REFRACT = 32,  /* it has `through` */
    FACETS_SMOOTH = 64    /* no light sample could find it */
} FacetLobeFlag;

/* A lobe of microfacets that reflect, refract or both (Walter et al. 2007). */
typedef struct {
    Float chance;
    Float3 head_on;
    Float3 grazing;
    Float3 dip;
    Float3 through;
    Int flags;
    Axes axes;
    Float3 out; /* in those axes */
    Float2 alpha;
    Float out_root;
    Float ratio; /* the index of refraction beyond the surface over the one before it */
} FacetLobe;

enum {
    DIFFUSE_COLOR_WORDS = 6,
    FACET_COLOR_WORDS = 12
};

/* These give the lobe times the cosine, and the density of its own samples. */
#define diffuse_lobe_evaluate KERNEL(diffuse_lobe_evaluate)
BsdfEval diffuse_lobe_evaluate(const DiffuseLobe *lobe, const LobeSurface *surface, Float3 direction,
                               Mask active);
#define facet_lobe_evaluate KERNEL(facet_lobe_evaluate)
BsdfEval facet_lobe_evaluate(const FacetLobe *lobe, Float3 direction, Mask is_through, Mask active);

#define diffuse_lobe_sample KERNEL(diffuse_lobe_sample)
Float3 diffuse_lobe_sample(const DiffuseLobe *lobe, const LobeSurface *surface, Float2 numbers, Mask active);

/* Zero where the sample is lost. */
#define facet_lobe_sample KERNEL(facet_lobe_sample)
Float3 facet_lobe_sample(const FacetLobe *lobe, Float2 numbers, Float refraction_number, Mask active,
                         Mask *is_through);

/* Makes a Lambertian lobe rough, after Oren and Nayar as Fujii improved them. Where it `regains`, light that
 * scatters again comes back, tinted by `albedo` (Portsmouth et al. 2024). */
#define diffuse_lobe_roughen KERNEL(diffuse_lobe_roughen)
void diffuse_lobe_roughen(DiffuseLobe *lobe, Float3 out, Float roughness, Float3 albedo, Mask regains);

/* Makes a Lambertian lobe the sheen of Zeltner et al. 2022, and dims its colour to that sheen's albedo. */
#define diffuse_lobe_make_sheen KERNEL(diffuse_lobe_make_sheen)
void diffuse_lobe_make_sheen(DiffuseLobe *lobe, Float3 out, Float roughness);

/* |cos θ| · (1 + 2Λ) of a direction in the lobe's axes. */
#define facet_lobe_root KERNEL(facet_lobe_root)
Float facet_lobe_root(const FacetLobe *lobe, Float3 direction, Mask active);

#endif
