/* Weighing a surface's lobes for one viewing direction. */
#include "render/material/kernels/microfacet_lobe.h"

/* A shading normal that faces away from the viewer is bent back until it is just seen. */
LANE_INLINE void aim_facets(MicrofacetLobe *facets, Float3 normal, Float3 out)
{
    const float LEAST_COSINE = 0.01f;
    Float lack = LEAST_COSINE - dot(normal, out);
    if (any(positive(lack))) {
        Float3 bent = normalize(add_scaled(normal, out, lack));
        normal = choose3(positive(lack), choose3(positive(squared_length(bent)), bent, out), normal);
    }
    facets->axes = axes_around(normal);
    facets->out = to_axes(&facets->axes, out);
}

LANE_INLINE void roughen_facets(MicrofacetLobe *facets, Float roughness)
{
    facets->alpha = facets->alpha_x = ggx_alpha(roughness);
    facets->squeeze = splat(1);
    facets->is_smooth = less_or_equal(facets->alpha, splat(SMOOTH_ALPHA));
    facets->out_root = ggx_masking_root(facets->out.z, facets->alpha);
}

/* Turns X into the rougher direction. Returns the roughness of the round lobe that loses about as much light.
 */
static Float stretch_facets(MicrofacetLobe *facets, const MaterialValues *values, Float3 out, Mask active)
{
    const float SHORTEST_SQUARED = 1e-8f;
    Axes *axes = &facets->axes;
    Float3 along = reject(values->rougher_direction, axes->z);
    Mask turns = active & less(splat(SHORTEST_SQUARED), squared_length(along));
    axes->x = choose3(turns, normalize(along), axes->x);
    axes->y = choose3(turns, cross(axes->z, axes->x), axes->y);
    facets->out = to_axes(axes, out);
    facets->alpha_x =
        choose(active, lerp(facets->alpha, splat(1), square(values->anisotropy)), facets->alpha);
    facets->squeeze = facets->alpha / facets->alpha_x;
    facets->is_smooth = less_or_equal(facets->alpha_x, splat(SMOOTH_ALPHA));
    facets->out_root = facets_masking_root(facets, facets->out);
    return choose(active, square_root((facets->alpha + facets->alpha_x) / 2), values->roughness);
}

static Float2 albedo_from(const Vec2 *table, Float cosine, Float roughness)
{
    const float LAST = ALBEDO_STEPS - 1.001f;
    Float x = clamp(square_root(at_least(cosine, 0)) * (ALBEDO_STEPS - 1), 0, LAST);
    Float y = clamp(roughness * (ALBEDO_STEPS - 1), 0, LAST);
    Int column = to_int(x);
    Int row = to_int(y);
    Rows cells = rows_of(table, sizeof *table, row * ALBEDO_STEPS + column);
    Float4 pair = lerp4(load4(&cells, 0), load4(&cells, ALBEDO_STEPS * sizeof *table), y - to_float(row));
    Float share = x - to_float(column);
    return (Float2){lerp(pair.xyz.x, pair.xyz.z, share), lerp(pair.xyz.y, pair.w, share)};
}

/* Sets up the coat and the sheen, and returns the share of light that passes both. */
static Float prepare_layers(Bsdf *bsdf, const ShadingTables *tables, const MaterialValues *values, Float3 out,
                            Float3 coat_normal, Mask is_layered)
{
    Float passed = splat(1);
    bsdf->has_coat = is_layered & positive(values->clearcoat);
    if (any(bsdf->has_coat)) {
        aim_facets(&bsdf->coat, coat_normal, out);
        roughen_facets(&bsdf->coat, values->clearcoat_roughness);
        Float2 albedo =
            albedo_from(tables->specular_albedo[0], bsdf->coat.out.z, values->clearcoat_roughness);
        bsdf->coat_weight = values->clearcoat;
        bsdf->coat_chance =
            keep(bsdf->has_coat, values->clearcoat * (COAT_REFLECTANCE * albedo.x + albedo.y));
        passed -= bsdf->coat_chance;
    }
    bsdf->has_sheen = is_layered & positive(largest(values->sheen_color));
    if (any(bsdf->has_sheen)) {
        Float albedo = albedo_from(tables->sheen_albedo[0], bsdf->facets.out.z, values->sheen_roughness).x;
        bsdf->sheen = scale(values->sheen_color, passed / at_least(albedo, 1));
        bsdf->sheen_roughness = values->sheen_roughness;
        bsdf->diffuse_chance = keep(bsdf->has_sheen, largest(bsdf->sheen) * albedo);
        passed -= bsdf->diffuse_chance;
    }
    return at_least(passed, 0);
}

/* Light is tinted half on its way into a solid and half on its way out. */
static void prepare_glass(Bsdf *bsdf, const MaterialValues *values, Float weight, Mask is_inside)
{
    Float3 color = values->base_color;
    bsdf->is_thin = has_bits(values->features, MATERIAL_THIN);
    bsdf->glass_weight = weight;
    bsdf->glass_tint = choose3(bsdf->is_thin, color,
                               (Float3){square_root(color.x), square_root(color.y), square_root(color.z)});
    bsdf->glass_reflection_tint = splat(1);
    bsdf->glass_specular = values->specular;
    bsdf->ior_ratio = choose(is_inside & mask_not(bsdf->is_thin), 1 / values->ior, values->ior);
    bsdf->glass_chance = keep(bsdf->has_glass, weight);
}

/* `metal` and `dielectric` are the shares of light that reach each. Returns the factor on the diffuse lobe:
 * the base colour is its reflectance, dimmed only where the two lobes together would return more light than
 * arrives. */
LANE_INLINE Float prepare_specular(Bsdf *bsdf, const ShadingTables *tables, const MaterialValues *values,
                                   Float roughness, Float metal, Float dielectric)
{
    Float2 albedo = albedo_from(tables->specular_albedo[0], bsdf->facets.out.z, roughness);
    Float3 regained = add_scaled(grey(splat(1)), values->base_color, 1 / (albedo.x + albedo.y) - 1);
    Float3 metal_grazing = scale(regained, metal);
    Float dielectric_grazing = dielectric * values->specular;
    bsdf->head_on =
        add_scaled(mul(metal_grazing, values->base_color), values->reflectance, dielectric_grazing);
    bsdf->grazing = add(metal_grazing, grey(dielectric_grazing));
    bsdf->specular_chance = keep(
        bsdf->has_specular, largest(add_scaled(scale(bsdf->head_on, albedo.x), bsdf->grazing, albedo.y)));
    Float left = 1 - values->specular * (largest(values->reflectance) * albedo.x + albedo.y);
    return choose(bsdf->has_specular, at_most(left / at_least(largest(values->base_color), TINY), 1),
                  splat(1));
}

void bsdf_prepare(Bsdf *bsdf, const ShadingTables *tables, const MaterialValues *values, Float3 out,
                  Float3 coat_normal, Mask is_inside)
{
    aim_facets(&bsdf->facets, values->normal, out);
    roughen_facets(&bsdf->facets, values->roughness);
    Mask is_anisotropic = has_bits(values->features, MATERIAL_ANISOTROPIC);
    Float roughness =
        any(is_anisotropic) ? stretch_facets(&bsdf->facets, values, out, is_anisotropic) : values->roughness;
    bsdf->is_mapped = has_bits(values->features, 1 << SLOT_NORMAL);
    if (any(bsdf->is_mapped)) {
        bsdf->unmapped = to_axes(&bsdf->facets.axes, coat_normal);
    }
    bsdf->has_coat = bsdf->has_sheen = bsdf->has_glass = bsdf->is_thin = bsdf->coat.is_smooth = no_lanes();
    bsdf->diffuse_chance = bsdf->specular_chance = bsdf->glass_chance = bsdf->coat_chance = splat(0);

    Mask is_layered = has_bits(values->features, MATERIAL_LAYERED);
    Float metal = values->metallic;
    Float dielectric = 1 - values->metallic;
    if (any(is_layered)) {
        Float passed = prepare_layers(bsdf, tables, values, out, coat_normal, is_layered);
        Float glass = keep(is_layered, dielectric * passed * values->transmission);
        metal *= passed;
        dielectric = at_least(dielectric * passed - glass, 0);
        bsdf->has_glass = positive(glass);
        prepare_glass(bsdf, values, glass, is_inside);
    }
    bsdf->has_specular = positive(metal + dielectric * values->specular);
    if (any(bsdf->has_specular)) {
        dielectric *= at_least(prepare_specular(bsdf, tables, values, roughness, metal, dielectric), 0);
    }
    bsdf->diffuse = scale(values->base_color, dielectric * (1 / PI_F));
    bsdf->diffuse_chance += largest(values->base_color) * dielectric;

    Float total =
        at_least(bsdf->diffuse_chance + bsdf->specular_chance + bsdf->glass_chance + bsdf->coat_chance, TINY);
    Float share = 1 / total;
    bsdf->diffuse_chance *= share;
    bsdf->specular_chance *= share;
    bsdf->glass_chance *= share;
    bsdf->coat_chance *= share;
    bsdf->is_rough = positive(bsdf->diffuse_chance) | (bsdf->has_coat & mask_not(bsdf->coat.is_smooth)) |
                     ((bsdf->has_specular | bsdf->has_glass) & mask_not(bsdf->facets.is_smooth));
}

void bsdf_blacken(Bsdf *bsdf, Int kinds)
{
    Mask diffuses = mask_not(has_bits(kinds, SCATTER_DIFFUSE));
    Mask reflects = mask_not(has_bits(kinds, SCATTER_GLOSSY));
    bsdf->diffuse = keep3(diffuses, bsdf->diffuse);
    bsdf->has_sheen &= diffuses;
    if (any(bsdf->has_specular)) {
        bsdf->head_on = keep3(reflects, bsdf->head_on);
        bsdf->grazing = keep3(reflects, bsdf->grazing);
    }
    if (any(bsdf->has_coat)) {
        bsdf->coat_weight = keep(reflects, bsdf->coat_weight);
    }
    if (any(bsdf->has_glass)) {
        bsdf->glass_reflection_tint = keep(reflects, bsdf->glass_reflection_tint);
        bsdf->glass_tint = keep3(mask_not(has_bits(kinds, SCATTER_TRANSMISSION)), bsdf->glass_tint);
    }
}
