/* Evaluating and sampling a prepared BSDF. */
#include "render/material/kernels/microfacet_lobe.h"
#include "render/sampling/kernels/sampler.h"

typedef struct {
    Float value; /* with the cosine, without the Fresnel term */
    Float density;
    Float grazing; /* Schlick's weight */
} MicrofacetEval;

LANE_INLINE MicrofacetEval reflection_off(const MicrofacetLobe *facets, Float3 in)
{
    Float3 out = facets->out;
    Float3 facet = normalize(add(out, in));
    Float half_density = facets_density(facets, facet) / 2;
    Float masking = in.z * facets->out_root + out.z * facets_masking_root(facets, in);
    return (MicrofacetEval){half_density * in.z / masking, half_density / (out.z + facets->out_root),
                            schlick_weight(dot(out, facet))};
}

LANE_INLINE Float3 mirrored(Float3 direction, Mask mask)
{
    return (Float3){direction.x, direction.y, choose(mask, -direction.z, direction.z)};
}

LANE_INLINE Float glass_reflectance(const Bsdf *bsdf, Float cosine, Float *refracted_cosine)
{
    Float squared = squared_refracted_cosine(cosine, bsdf->ior_ratio);
    *refracted_cosine = square_root(at_least(squared, 0));
    return choose(positive(squared),
                  bsdf->glass_specular * fresnel(cosine, *refracted_cosine, bsdf->ior_ratio), splat(1));
}

/* The density with which a visible facet sends light along `in`, on whichever side of the surface that ends
 * up. Through a thin wall light leaves as its reflection would, mirrored. */
static Float glass_density(const Bsdf *bsdf, Float3 in, Mask is_through)
{
    const MicrofacetLobe *facets = &bsdf->facets;
    Mask is_bent = is_through & mask_not(bsdf->is_thin);
    Float ratio = choose(is_bent, bsdf->ior_ratio, splat(1));
    Float3 halfway = add_scaled(facets->out, in, ratio);
    Float3 facet = times_sign3(normalize(halfway), halfway.z);
    Float out_cosine = dot(facets->out, facet);
    Float in_cosine = dot(in, facet);
    Float refracted_cosine;
    Float reflectance = glass_reflectance(bsdf, out_cosine, &refracted_cosine);
    Float visible = 2 * facets_density(facets, facet) * out_cosine / (facets->out.z + facets->out_root);
    Float jacobian = square(ratio) * absolute(in_cosine) / at_least(squared_length(halfway), TINY);
    Mask is_possible = positive(out_cosine) & (mask_not(is_bent) | negative(in_cosine));
    return keep(is_possible, visible * jacobian * choose(is_through, 1 - reflectance, reflectance));
}

/* Glass loses no light: a ray that a facet sends to the wrong side of the surface is mirrored back, in place
 * of the further bounces that it would take, and the lobe is defined as the density of the outcome. */
static void add_glass(BsdfEval *total, const Bsdf *bsdf, Float3 in, Mask active)
{
    Mask is_through = negative(in.z);
    Float density =
        glass_density(bsdf, in, is_through) + glass_density(bsdf, mirrored(in, active), is_through);
    Float3 tint = choose3(is_through, bsdf->glass_tint, grey(bsdf->glass_reflection_tint));
    total->value = add(total->value, keep3(active, scale(tint, density * bsdf->glass_weight)));
    total->density += keep(active, density * bsdf->glass_chance);
}

static void add_coat(BsdfEval *total, const Bsdf *bsdf, Float3 direction, Mask active)
{
    Float3 in = to_axes(&bsdf->coat.axes, direction);
    MicrofacetEval coat = reflection_off(&bsdf->coat, in);
    Float reflectance = COAT_REFLECTANCE + (1 - COAT_REFLECTANCE) * coat.grazing;
    total->value =
        add(total->value, grey(keep(active & positive(in.z), bsdf->coat_weight * reflectance * coat.value)));
    total->density += keep(active & positive(in.z), bsdf->coat_chance * coat.density);
}

/* The part of the diffuse lobe that a normal map tilts into the surface is mirrored back out. A ray that went
 * there would meet the surface again, and take each lamp's light twice. */
LANE_INLINE Float diffuse_cosine(const Bsdf *bsdf, Float3 in)
{
    if (!any(bsdf->is_mapped)) {
        return in.z;
    }
    Float height = dot(in, bsdf->unmapped);
    Float mirrored_part = at_least(in.z - 2 * height * bsdf->unmapped.z, 0);
    return choose(bsdf->is_mapped, keep(positive(height), in.z + mirrored_part), in.z);
}

BsdfEval bsdf_evaluate(const Bsdf *bsdf, Float3 direction, Mask is_singular)
{
    Float3 in = to_axes(&bsdf->facets.axes, direction);
    Mask is_above = positive(in.z);
    Mask diffuses = is_above & mask_not(is_singular);
    Mask has_facets = mask_not(is_singular ^ bsdf->facets.is_smooth);
    BsdfEval total = {keep3(diffuses, scale(bsdf->diffuse, diffuse_cosine(bsdf, in))),
                      keep(diffuses, bsdf->diffuse_chance * in.z * (1 / PI_F))};

    Mask reflects = bsdf->has_specular & has_facets & is_above;
    if (any(reflects)) {
        MicrofacetEval specular = reflection_off(&bsdf->facets, in);
        Float3 reflectance = lerp3(bsdf->head_on, bsdf->grazing, specular.grazing);
        total.value = add(total.value, keep3(reflects, scale(reflectance, specular.value)));
        total.density += keep(reflects, bsdf->specular_chance * specular.density);
    }
    if (any(bsdf->has_sheen & diffuses)) {
        Float3 sheen = scale(bsdf->sheen, sheen_lobe(bsdf->facets.out, in, bsdf->sheen_roughness));
        total.value = add(total.value, keep3(bsdf->has_sheen & diffuses, sheen));
    }
    if (any(bsdf->has_glass & has_facets)) {
        add_glass(&total, bsdf, in, bsdf->has_glass & has_facets);
    }
    Mask is_coated = bsdf->has_coat & is_above & mask_not(is_singular ^ bsdf->coat.is_smooth);
    if (any(is_coated)) {
        add_coat(&total, bsdf, direction, is_coated);
    }
    return total;
}

static Float3 sample_glass(const Bsdf *bsdf, Float3 facet, Float refraction_number)
{
    Float3 out = bsdf->facets.out;
    Float cosine = dot(out, facet);
    Float refracted_cosine;
    Mask is_through = less_or_equal(glass_reflectance(bsdf, cosine, &refracted_cosine), refraction_number);
    Float3 refracted =
        sub(scale(facet, cosine / bsdf->ior_ratio - refracted_cosine), scale(out, 1 / bsdf->ior_ratio));
    Float3 in = choose3(is_through & mask_not(bsdf->is_thin), refracted, reflect(out, facet));
    return mirrored(in, is_through ^ negative(in.z));
}

BsdfSample bsdf_sample(const Bsdf *bsdf, Float2 numbers, Float refraction_number)
{
    /* The first number picks the lobe and is used again, so each lobe's samples stay evenly spread. */
    Float glass_start = bsdf->specular_chance;
    Float coat_start = glass_start + bsdf->glass_chance;
    Float diffuse_start = coat_start + bsdf->coat_chance;
    Mask is_specular = less(numbers.x, glass_start);
    Mask is_faceted = less(numbers.x, coat_start);
    Mask is_glass = is_faceted & mask_not(is_specular);
    Mask is_coat = less(numbers.x, diffuse_start) & mask_not(is_faceted);
    Float start = choose(is_coat, coat_start, choose(is_faceted, keep(is_glass, glass_start), diffuse_start));
    Float width =
        choose(is_coat, bsdf->coat_chance,
               choose(is_faceted, choose(is_glass, bsdf->glass_chance, glass_start), bsdf->diffuse_chance));
    numbers.x = reuse(numbers.x, start, width);

    Float3 in = warp_to_cosine(numbers);
    if (any(is_faceted)) {
        Float3 facet = facets_visible(&bsdf->facets, numbers);
        in = choose3(is_specular, reflect(bsdf->facets.out, facet), in);
        if (any(is_glass)) {
            in = choose3(is_glass, sample_glass(bsdf, facet, refraction_number), in);
        }
    }
    Mask is_lost = is_specular & negative(in.z);
    Float3 direction = from_axes(&bsdf->facets.axes, in);
    if (any(is_coat)) {
        Float3 off_coat = reflect(bsdf->coat.out, facets_visible(&bsdf->coat, numbers));
        direction = choose3(is_coat, from_axes(&bsdf->coat.axes, off_coat), direction);
        is_lost |= is_coat & (negative(off_coat.z) | negative(dot(direction, bsdf->facets.axes.z)));
    }
    BsdfSample scatter = {.direction = normalize(direction),
                          .is_singular =
                              (is_faceted & bsdf->facets.is_smooth) | (is_coat & bsdf->coat.is_smooth),
                          .is_diffuse = mask_not(is_faceted | is_coat)};
    BsdfEval scattering = bsdf_evaluate(bsdf, scatter.direction, scatter.is_singular);
    scatter.density = scattering.density;
    scatter.weight =
        keep3(positive(scatter.density) & mask_not(is_lost), scale(scattering.value, 1 / scatter.density));
    return scatter;
}
