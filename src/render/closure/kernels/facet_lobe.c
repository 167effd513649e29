/* Lobes of microfacets. GGX and Phong lobes are sampled by GGX's visible normals, and Beckmann's by its own
 * normals. */
#include "render/closure/kernels/facets.h"
#include "render/closure/kernels/lobes.h"

#define LOG2_E 1.44269504f

/* What one facet does with light. */
typedef struct {
    Float3 reflected;
    Float3 refracted;
    Float refraction_chance;
} FacetColors;

LANE_INLINE FacetColors facet_colors(const FacetLobe *lobe, Float cosine, Int flags)
{
    Mask is_dielectric = has_bits(flags, FACETS_FRESNEL);
    Mask is_metal = has_bits(flags, FACETS_SCHLICK);
    Mask refracts = has_bits(flags, FACETS_REFRACT);
    FacetColors colors = {lobe->head_on, zero3(), splat(0)};
    Float rise = splat(0);
    if (any(is_dielectric | refracts)) {
        rise = fresnel_rise(cosine, lobe->ratio);
        colors.reflected =
            choose3(is_dielectric, lerp3(lobe->head_on, lobe->grazing, rise), colors.reflected);
    }
    if (any(is_metal)) {
        Float weight = schlick_weight(cosine);
        Float3 color = add_scaled(lerp3(lobe->head_on, lobe->grazing, weight), lobe->dip,
                                  cosine * weight * (cosine - 1));
        colors.reflected = choose3(is_metal, maximum3(color, zero3()), colors.reflected);
    }
    if (any(refracts)) {
        Float passed = choose(is_dielectric, 1 - rise, keep(less(rise, splat(1)), splat(1)));
        colors.refracted = keep3(refracts, scale(lobe->through, passed));
        colors.refraction_chance =
            sum(colors.refracted) / at_least(sum(colors.refracted) + sum(colors.reflected), TINY);
    }
    return colors;
}

Float facet_lobe_root(const FacetLobe *lobe, Float3 direction, Mask active)
{
    Float root = ggx_root(direction, lobe->alpha);
    Mask is_beckmann = active & has_bits(lobe->flags, FACETS_BECKMANN);
    if (any(is_beckmann)) {
        /* Walter's rational fit of Λ, in a = 1 / (α tan θ). */
        Float cosine = absolute(direction.z);
        Float spread = square_root(
            at_least(square(direction.x * lobe->alpha.x) + square(direction.y * lobe->alpha.y), TINY));
        Float a = cosine / spread;
        Float masked = spread * (1 + a * (0.396f * a - 1.259f)) / (3.535f + 2.181f * a);
        root = choose(is_beckmann, cosine + 2 * keep(less(a, splat(1.6f)), at_least(masked, 0)), root);
    }
    return root;
}

/* The whole reflectance of Ashikhmin and Shirley, times the cosine. Each exponent is 2 / α² − 2. */
static Float phong_value(const FacetLobe *lobe, Float3 facet, Float3 in)
{
    Float2 exponents = {2 / square(lobe->alpha.x) - 2, 2 / square(lobe->alpha.y) - 2};
    Float squared_sine = square(facet.x) + square(facet.y);

    /* log cos² / sin², by its series where the cosine has too few digits. */
    Float rate = choose(less(squared_sine, splat(0.01f)), -LOG2_E * (1 + squared_sine / 2),
                        log_base_2(at_least(square(facet.z), TINY)) / at_least(squared_sine, 0.01f));
    Float power = power_of_2((exponents.x * square(facet.x) + exponents.y * square(facet.y)) * rate / 2);
    return square_root((exponents.x + 1) * (exponents.y + 1)) * power * in.z /
           at_least(8 * PI_F * dot(in, facet) * maximum(in.z, lobe->out.z), TINY);
}

LANE_INLINE Float unmasked_share(const FacetLobe *lobe, Float3 in, Int flags, Mask active)
{
    Float cosine = absolute(in.z);
    Float root =
        any(has_bits(flags, FACETS_BECKMANN)) ? facet_lobe_root(lobe, in, active) : ggx_root(in, lobe->alpha);

    /* Separable masking is what a viewer straight above would get. */
    Mask is_separable = has_bits(flags, FACETS_SEPARABLE);
    return correlated_masking(choose(is_separable, splat(1), lobe->out.z),
                              choose(is_separable, splat(1), lobe->out_root), cosine, root);
}

BsdfEval facet_lobe_evaluate(const FacetLobe *lobe, Float3 direction, Mask is_through, Mask active)
{
    Float3 in = to_axes(&lobe->axes, direction);
    active &= mask_not(is_through ^ negative(in.z)) &
              (mask_not(is_through) | has_bits(lobe->flags, FACETS_REFRACT));
    if (!any(active)) {
        return (BsdfEval){zero3(), splat(0)};
    }
    Int flags = choose_int(active, lobe->flags, splat_int(0));
    Float ratio = choose(is_through, lobe->ratio, splat(1));
    Float3 halfway = add_scaled(lobe->out, in, ratio);
    Float nearness = 1 / square_root(at_least(squared_length(halfway), TINY));
    Float3 facet = scale(halfway, times_sign(nearness, halfway.z));
    Float out_cosine = dot(lobe->out, facet);
    Float in_cosine = dot(in, facet);
    active &= positive(out_cosine) & mask_not(is_through ^ negative(in_cosine));

    /* How densely directions lie, over how densely their facets do. */
    Float jacobian = square(ratio * nearness) * absolute(in_cosine);
    Float slopes = square(facet.x * lobe->alpha.y) + square(facet.y * lobe->alpha.x);
    Float alphas = lobe->alpha.x * lobe->alpha.y;
    Float facets = alphas * square(alphas / (slopes + square(alphas * facet.z))) * (1 / PI_F);
    Float seen = 2 * out_cosine / (lobe->out.z + lobe->out_root);
    Float sampled = seen;
    Mask is_beckmann = has_bits(flags, FACETS_BECKMANN);
    if (any(is_beckmann)) {
        Float exponent = slopes / at_least(square(alphas * facet.z), TINY) * -LOG2_E;
        Float bell = power_of_2(exponent) / (PI_F * alphas * square(square(facet.z)));
        facets = choose(is_beckmann, keep(greater(exponent, splat(-60)), bell), facets);
        sampled = choose(is_beckmann, facet.z, sampled);
    }
    Float value = facets * jacobian * seen * unmasked_share(lobe, in, flags, active);
    if (any(has_bits(flags, FACETS_PHONG))) {
        value = choose(has_bits(flags, FACETS_PHONG), phong_value(lobe, facet, in), value);
    }
    FacetColors colors = facet_colors(lobe, out_cosine, flags);
    Float chance = choose(is_through, colors.refraction_chance, 1 - colors.refraction_chance);
    return (BsdfEval){keep3(active, scale(choose3(is_through, colors.refracted, colors.reflected), value)),
                      keep(active, facets * jacobian * sampled * chance)};
}

/* Its slopes have a normal distribution. */
static Float3 beckmann_sample_facet(Float2 alpha, Float2 numbers)
{
    Float2 disc = warp_to_disc(numbers);
    Float squared = clamp(square(disc.x) + square(disc.y), 1e-4f, 1 - 1e-6f);
    Float growth = square_root(log_base_2(1 - squared) / (-LOG2_E * squared));
    return normalize((Float3){disc.x * growth * alpha.x, disc.y * growth * alpha.y, splat(1)});
}

Float3 facet_lobe_sample(const FacetLobe *lobe, Float2 numbers, Float refraction_number, Mask active,
                         Mask *is_through)
{
    Int flags = choose_int(active, lobe->flags, splat_int(0));
    Float3 facet = ggx_sample_facet(lobe->out, lobe->alpha, numbers);
    if (any(has_bits(flags, FACETS_BECKMANN))) {
        facet = choose3(has_bits(flags, FACETS_BECKMANN), beckmann_sample_facet(lobe->alpha, numbers), facet);
    }
    Float cosine = dot(lobe->out, facet);
    Float3 in = reflect(lobe->out, facet);
    *is_through = no_lanes();
    if (any(has_bits(flags, FACETS_REFRACT))) {
        *is_through = less(refraction_number, facet_colors(lobe, cosine, flags).refraction_chance);
        in = choose3(*is_through, refract(lobe->out, facet, lobe->ratio), in);
    }
    return keep3(positive(cosine) & mask_not(*is_through ^ negative(in.z)), from_axes(&lobe->axes, in));
}
