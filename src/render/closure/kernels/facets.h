/* The formulas of anisotropic facets. Directions are unit, point away from the surface, and have its normal
 * as +Z and its tangent as +X. */
#ifndef RENDER_CLOSURE_KERNELS_FACETS_H
#define RENDER_CLOSURE_KERNELS_FACETS_H

#include "render/material/kernels/microfacet.h"

/* At an index of exactly 1 the half vector of a refraction is undefined. */
#define LEAST_BEND 0.002f

LANE_INLINE Float3 stretch(Float3 v, Float2 alpha)
{
    return (Float3){v.x * alpha.x, v.y * alpha.y, v.z};
}

/* |cos θ| · (1 + 2Λ) in Smith's model of masking (Heitz 2014). */
LANE_INLINE Float ggx_root(Float3 direction, Float2 alpha)
{
    return length(stretch(direction, alpha));
}

/* The share of the light off a visible facet that leaves unhindered, where heights are correlated. */
LANE_INLINE Float correlated_masking(Float out_cosine, Float out_root, Float in_cosine, Float in_root)
{
    return in_cosine * (out_cosine + out_root) / at_least(in_cosine * out_root + out_cosine * in_root, TINY);
}

/* A facet normal, in proportion to how much of it `out` sees (Dupuy and Benyoub 2023). */
LANE_INLINE Float3 ggx_sample_facet(Float3 out, Float2 alpha, Float2 numbers)
{
    const float LEAST_HEIGHT = 1e-6f;
    Float3 stretched = normalize(stretch(out, alpha));
    Float3 halfway = add(warp_to_cap(numbers, 1 + stretched.z), stretched);
    halfway.z = at_least(halfway.z, LEAST_HEIGHT);
    return normalize(stretch(halfway, alpha));
}

/* Snell's law. `ratio` is the index of refraction beyond the surface over the one before it. */
LANE_INLINE Float3 refract(Float3 out, Float3 facet, Float ratio)
{
    Float cosine = dot(out, facet);
    Float refracted_cosine = square_root(at_least(squared_refracted_cosine(cosine, ratio), 0));
    return sub(scale(facet, cosine / ratio - refracted_cosine), scale(out, 1 / ratio));
}

/* 1 where all light is reflected. */
LANE_INLINE Float dielectric_reflectance(Float cosine, Float ratio)
{
    Float squared = squared_refracted_cosine(cosine, ratio);
    return choose(positive(squared), fresnel(cosine, square_root(at_least(squared, 0)), ratio), splat(1));
}

LANE_INLINE Float head_on_reflectance(Float ratio)
{
    return square((ratio - 1) / (ratio + 1));
}

LANE_INLINE Float ior_of_reflectance(Float reflectance)
{
    Float amplitude = square_root(clamp(reflectance, 0, 0.99f));
    return (1 + amplitude) / (1 - amplitude);
}

/* How far a dielectric's reflectance has risen, from 0 head on to 1 where it is whole. */
LANE_INLINE Float fresnel_rise(Float cosine, Float ratio)
{
    return clamp(1 - (1 - dielectric_reflectance(cosine, ratio)) * square(ratio + 1) / (4 * ratio), 0, 1);
}

#endif
