/* The principled shader of Blender 2.79 to 3.6, which is Disney's (Burley 2012 and 2015). Its lobes are added
 * and none dims another, so a rough metal loses light and a white plastic gains some. */
#include "render/closure/kernels/closure_parts.h"

/* White, blended towards the colour's hue at a brightness of 1. */
LANE_INLINE Float3 tint_of(Float3 color, Vec3 brightness_weights, Float share)
{
    const Float3 white = grey(splat(1));
    Mask is_tinted = positive(absolute(share));
    if (!any(is_tinted)) {
        return white;
    }
    Float brightness = dot(color, splat3(brightness_weights));
    return choose3(is_tinted & positive(brightness), lerp3(white, scale(color, 1 / brightness), share),
                   white);
}

/* The walk stands for the Lambertian part of the base, and the part that returns towards the light stays on
 * the surface. Returns the lanes in which that is all that is left of the base. */
static Mask add_interior(LobeSet *set, const ClosureLanes *closure, const DiffuseLobe *base, Mask active)
{
    const float MEAN_EXIT = 41.0f / 42; /* of Burley's darkening at grazing angles */
    const SubsurfaceInputs inputs = {.color = scale(base->color, splat(MEAN_EXIT)),
                                     .normal = base->normal,
                                     .scale = closure->subsurface,
                                     .anisotropy = closure->subsurface_anisotropy,
                                     .ior = closure->subsurface_ior};
    DiffuseLobe lobe = *base;
    lobe.color = add_subsurface(set, closure, &inputs, active);
    active &= less(sum(lobe.color), sum(inputs.color));
    lobe.a = splat(0);
    lobe_set_add_diffuse(set, &lobe, lobe.color, active);
    lobe = *base;
    lobe.b = splat(1);
    lobe_set_add_diffuse(set, &lobe, scale(lobe.color, 0.1f * lobe.a), active);
    return active;
}

LANE_INLINE void add_base(LobeSet *set, const ClosureLanes *closure, Float3 normal, Float weight, Mask active)
{
    DiffuseLobe lobe;
    begin_diffuse(&lobe, scale(not_negative(closure->color), weight), normal);
    lobe.flags = splat_int(DIFFUSE_BURLEY);
    lobe.a = at_least(closure->roughness, 0);
    Mask enters = closure_enters(closure, active);
    enters = any(enters) ? add_interior(set, closure, &lobe, enters) : enters;
    lobe_set_add_diffuse(set, &lobe, lobe.color, active & mask_not(enters));
    active &= is_on(closure->sheen);
    if (any(active)) {
        Float3 tint = tint_of(closure->color, vec3(0.2126f, 0.7152f, 0.0722f), closure->sheen_tint.x);
        begin_diffuse(&lobe, scale(not_negative(tint), weight * closure->sheen), normal);
        lobe.flags = splat_int(DIFFUSE_BURLEY_SHEEN);
        Float albedo = 0.001f + 0.09f * square(square(1 - dot(normal, set->surface.out)));
        lobe_set_add_diffuse(set, &lobe, scale(lobe.color, albedo), active);
    }
}

/* Facets whose colour rises from `color` to white by the lobe's Fresnel curve. */
LANE_INLINE void add_reflection(LobeSet *set, FacetLobe *lobe, Float3 color, Float weight,
                                Mask is_multiscatter, Mask active)
{
    const Float3 white = grey(splat(1));
    const float MEAN_RISE = 0.05f;
    Float3 gain = white;
    if (any(active & is_multiscatter)) {
        AlbedoPlace place = place_of_facets(lobe);
        gain = choose3(
            is_multiscatter,
            energy_gain(albedo_of_mirror(set->tables, &place), lerp3(color, white, splat(MEAN_RISE))), gain);
    }
    lobe->flags |= FACETS_FRESNEL;
    lobe->grazing = scale(gain, weight);
    lobe->head_on = mul(lobe->grazing, color);
    Float rise = at_least(fresnel_rise(typical_cosine(lobe), lobe->ratio), 0.002f);
    lobe_set_add_facets(set, lobe, scale(lerp3(color, white, rise), weight), active & may_reflect(set));
}

/* Smooth lobes scatter only once, whatever the option says. */
LANE_INLINE Int kind_at_roughness(const ClosureLanes *closure, float least_multiscatter)
{
    return choose_int(greater(closure->roughness, splat(least_multiscatter)), closure->kind,
                      closure->kind & ~CLOSURE_MULTISCATTER);
}

LANE_INLINE void add_specular(LobeSet *set, const ClosureLanes *closure, Float3 normal, Float weight,
                              Mask active)
{
    Int kind = kind_at_roughness(closure, 0.075f);
    FacetLobe lobe;
    begin_facets(&lobe, &set->surface, normal, closure->roughness);
    lobe.flags = facet_flags(kind);
    stretch_as_principled(&lobe, &set->surface, closure, closure->anisotropy, active);
    Float reflectance = 0.08f * closure->specular;
    lobe.ratio = ior_of_reflectance(reflectance);
    Float3 dielectric =
        scale(tint_of(closure->color, vec3(0.3f, 0.6f, 0.1f), closure->specular_tint.x), reflectance);
    add_reflection(set, &lobe, within_unit(lerp3(dielectric, closure->color, closure->metallic)), weight,
                   has_bits(kind, CLOSURE_MULTISCATTER), active);
}

/* Light is tinted wholly at each surface that it passes. */
static void add_transmission(LobeSet *set, const ClosureLanes *closure, Float3 normal, Float weight,
                             Mask active)
{
    Int kind = kind_at_roughness(closure, 0.05f);
    Float3 color = not_negative(closure->color);
    Float3 tint = within_unit(lerp3(grey(splat(1)), closure->color, closure->specular_tint.x));
    FacetLobe lobe;
    begin_facets(&lobe, &set->surface, normal, closure->roughness);
    lobe.flags = facet_flags(kind);
    lobe.ratio = ratio_of(set, closure->ior);
    Mask is_multiscatter = active & has_bits(kind, CLOSURE_MULTISCATTER);
    Mask is_mixed = active & mask_not(is_multiscatter);
    if (any(is_mixed)) {
        Float reflectance = dielectric_reflectance(absolute(lobe.out.z), lobe.ratio);
        FacetLobe part = lobe;
        add_reflection(set, &part, tint, weight * reflectance, no_lanes(), is_mixed);
        part = lobe;
        Float more = keep(mask_not(has_bits(closure->kind, CLOSURE_MULTISCATTER)), closure->second_roughness);
        part.alpha.x = part.alpha.y = square(lerp(closure->roughness, splat(1), more));
        add_refraction(set, &part, scale(color, weight * (1 - reflectance)), is_mixed);
    }
    if (any(is_multiscatter)) {
        GlassColors colors = {grey(weight), grey(head_on_reflectance(lobe.ratio)), tint, color, tint};
        add_glass(set, &lobe, &colors, is_multiscatter, is_multiscatter);
    }
}

/* A quarter of a dielectric with an index of 1.5, which is masked as if its alpha were 0.25. Its facets are
 * GGX, by which Cycles samples it, and not Burley's longer-tailed ones. */
static void add_coat(LobeSet *set, const ClosureLanes *closure, Float weight, Mask active)
{
    const LobeSurface *surface = &set->surface;
    FacetLobe lobe;
    begin_facets(&lobe, surface, reflecting_normal(surface, given_normal(surface, closure->coat_normal)),
                 closure->coat_roughness);
    lobe.flags = splat_int(FACETS_SEPARABLE);
    lobe.ratio = splat(1.5f);
    Float cosine = at_least(lobe.out.z, 1e-4f);
    Float masking = (cosine + ggx_masking_root(cosine, at_most(lobe.alpha.x, 0.25f))) /
                    (cosine + ggx_masking_root(cosine, splat(0.25f)));
    add_reflection(set, &lobe, grey(splat(0.04f)), weight * closure->coat * masking / 4, no_lanes(), active);
}

void principled_3_add_lobes(LobeSet *set, const ClosureLanes *closure, Mask active)
{
    Float3 normal = reflecting_normal(&set->surface, given_normal(&set->surface, closure->normal));
    Float weight = closure->weight * clamp(closure->alpha, 0, 1);
    Float dielectric = weight * (1 - clamp(closure->metallic, 0, 1));
    Float glass = dielectric * clamp(closure->transmission, 0, 1);
    if (any(active & is_on(dielectric - glass))) {
        add_base(set, closure, normal, dielectric - glass, active & is_on(dielectric - glass));
    }
    Mask reflects = active & is_on(weight - glass) & (is_on(closure->specular) | is_on(closure->metallic));
    if (any(reflects)) {
        add_specular(set, closure, normal, weight - glass, reflects);
    }
    if (any(active & is_on(glass))) {
        add_transmission(set, closure, normal, glass, active & is_on(glass));
    }
    if (any(active & is_on(closure->coat))) {
        add_coat(set, closure, weight, active & is_on(closure->coat));
    }
}
