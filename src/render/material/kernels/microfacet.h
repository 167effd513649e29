/* The formulas of rough surfaces. Directions are unit, point away from the surface, and have its normal as
 * +Z. */
#ifndef RENDER_MATERIAL_KERNELS_MICROFACET_H
#define RENDER_MATERIAL_KERNELS_MICROFACET_H

#include "render/sampling/kernels/warp.h"

/* A mirror is a lobe this narrow, a hundredth of a degree, so that it needs no code of its own. */
#define SMOOTH_ALPHA 2e-4f

LANE_INLINE Float ggx_alpha(Float roughness)
{
    return at_least(square(roughness), SMOOTH_ALPHA);
}

/* The density of facet normals (Walter et al. 2007), in a form that stays exact for narrow lobes. */
LANE_INLINE Float ggx_density(Float3 facet, Float alpha)
{
    return square(alpha / (square(facet.x) + square(facet.y) + square(alpha * facet.z))) * (1 / PI_F);
}

/* cos θ · (1 + 2Λ) in Smith's model of masking (Heitz 2014). */
LANE_INLINE Float ggx_masking_root(Float cosine, Float alpha)
{
    return square_root(square(alpha) + (1 - square(alpha)) * square(cosine));
}

/* A facet normal, in proportion to how much of it `out` sees (Dupuy and Benyoub 2023). */
LANE_INLINE Float3 ggx_stretched_facet(Float3 out, Float2 alpha, Float2 numbers)
{
    const float LEAST_HEIGHT = 1e-6f;
    Float3 stretched = normalize((Float3){out.x * alpha.x, out.y * alpha.y, out.z});
    Float3 halfway = add(warp_to_cap(numbers, 1 + stretched.z), stretched);
    return normalize((Float3){halfway.x * alpha.x, halfway.y * alpha.y, at_least(halfway.z, LEAST_HEIGHT)});
}

LANE_INLINE Float3 ggx_visible_facet(Float3 out, Float alpha, Float2 numbers)
{
    return ggx_stretched_facet(out, (Float2){alpha, alpha}, numbers);
}

LANE_INLINE Float3 reflect(Float3 out, Float3 facet)
{
    return sub(scale(facet, 2 * dot(out, facet)), out);
}

/* The weight of F90 in Schlick's approximation. */
LANE_INLINE Float schlick_weight(Float cosine)
{
    Float rest = clamp(1 - cosine, 0, 1);
    return square(square(rest)) * rest;
}

/* The squared cosine of the refracted ray, which is negative when all light is reflected. `ratio` is the
 * index of refraction beyond the surface over the one before it. */
LANE_INLINE Float squared_refracted_cosine(Float cosine, Float ratio)
{
    return 1 - (1 - square(cosine)) / square(ratio);
}

/* Fresnel's reflectance for unpolarised light. */
LANE_INLINE Float fresnel(Float cosine, Float refracted_cosine, Float ratio)
{
    Float across = (cosine - ratio * refracted_cosine) / at_least(cosine + ratio * refracted_cosine, TINY);
    Float along = (ratio * cosine - refracted_cosine) / at_least(ratio * cosine + refracted_cosine, TINY);
    return (square(across) + square(along)) / 2;
}

/* The reflectance of fibres times the cosine of `in`: the density of Estevez and Kulla (2017) with the
 * visibility of Neubelt and Pettineo (2013), as in glTF. */
LANE_INLINE Float sheen_lobe(Float3 out, Float3 in, Float roughness)
{
    const float LEAST_ALPHA = 0.07f;
    Float sharpness = 1 / at_least(square(roughness), LEAST_ALPHA);
    Float3 facet = normalize(add(out, in));
    Float squared_sine = at_least(square(facet.x) + square(facet.y), TINY);
    Float density = (2 + sharpness) * power_of_2(log_base_2(squared_sine) * sharpness / 2) * (1 / (2 * PI_F));
    return density * in.z / at_least(4 * (in.z + out.z - in.z * out.z), TINY);
}

#endif
