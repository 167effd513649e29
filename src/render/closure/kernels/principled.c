/* The principled shader of Blender 4, after OpenPBR: sheen lies over a coat, and that over a mix of metal,
 * glass and a glossy dielectric with a diffuse base. Each layer passes on what its brightest colour does not
 * return. */
#include "render/closure/kernels/closure_parts.h"

/* The light that reaches a layer. `set` is NULL where only that is wanted. */
typedef struct {
    LobeSet *set;
    const LobeSurface *surface;
    const ClosureLanes *closure;
    Float3 normal;
    Float3 weight;
    Mask active;
} PrincipledLayers;

LANE_INLINE void pass_layer(PrincipledLayers *layers, Float albedo, Mask has_layer)
{
    layers->weight = choose3(has_layer, scale(layers->weight, clamp(1 - albedo, 0, 1)), layers->weight);
}

static void add_sheen(PrincipledLayers *layers, Mask active)
{
    const ClosureLanes *closure = layers->closure;
    Float3 coat_normal = given_normal(layers->surface, closure->coat_normal);
    DiffuseLobe lobe;
    begin_diffuse(&lobe, scale(not_negative(closure->sheen_tint), closure->sheen),
                  normalize(lerp3(layers->normal, coat_normal, clamp(closure->coat, 0, 1))));
    diffuse_lobe_make_sheen(&lobe, layers->surface->out, closure->sheen_roughness);
    Float albedo = largest(lobe.color);
    if (layers->set) {
        lobe.color = mul(lobe.color, layers->weight);
        lobe_set_add_diffuse(layers->set, &lobe, lobe.color, active);
    }
    pass_layer(layers, albedo, active);
}

LANE_INLINE Float tinted_by_depth(Float tint, Float depth, Float coat)
{
    Float left = choose(less(absolute(tint - 1), splat(1e-6f)), splat(1),
                        power_of_2(log_base_2(at_least(tint, TINY)) * depth));
    return at_least(lerp(splat(1), left, coat), 0);
}

/* The tint is what is left straight through the coat; a slanting ray goes further, by the law of Beer. */
static void add_coat(PrincipledLayers *layers, Mask active)
{
    const ClosureLanes *closure = layers->closure;
    Float3 normal = reflecting_normal(layers->surface, given_normal(layers->surface, closure->coat_normal));
    FacetLobe lobe;
    begin_facets(&lobe, layers->surface, normal, clamp(closure->coat_roughness, 0, 1));
    lobe.ratio = clamp(closure->coat_ior, 1, 1e3f);
    Float cosine = clamp(lobe.out.z, 1e-4f, 1);
    Mask reflects = active;
    if (layers->set) {
        reflects &= may_reflect(layers->set);
        lobe.flags = splat_int(FACETS_FRESNEL);
        lobe.grazing = scale(layers->weight, closure->coat);
        lobe.head_on = scale(lobe.grazing, head_on_reflectance(lobe.ratio));
        Float3 albedo = scale(lobe.grazing, dielectric_reflectance(typical_cosine(&lobe), lobe.ratio));
        lobe_set_add_facets(layers->set, &lobe, albedo, reflects);
    }
    pass_layer(layers, closure->coat * dielectric_reflectance(cosine, lobe.ratio), reflects);
    Float depth = 1 / square_root(at_least(squared_refracted_cosine(cosine, lobe.ratio), 1e-8f));
    Float3 left = {tinted_by_depth(closure->coat_tint.x, depth, closure->coat),
                   tinted_by_depth(closure->coat_tint.y, depth, closure->coat),
                   tinted_by_depth(closure->coat_tint.z, depth, closure->coat)};
    layers->weight = choose3(active, mul(layers->weight, left), layers->weight);
}

LANE_INLINE void add_cover(PrincipledLayers *layers)
{
    Mask has_sheen = layers->active & is_on(layers->closure->sheen);
    if (any(has_sheen)) {
        add_sheen(layers, has_sheen);
    }
    Mask has_coat = layers->active & is_on(layers->closure->coat);
    if (any(has_coat)) {
        add_coat(layers, has_coat);
    }
}

Float3 principled_cover(const LobeSurface *surface, const ClosureLanes *closure, Mask active)
{
    PrincipledLayers layers = {NULL,           surface, closure, given_normal(surface, closure->normal),
                               grey(splat(1)), active};
    add_cover(&layers);
    return layers.weight;
}

/* What the metal and the dielectric share. */
typedef struct {
    FacetLobe lobe; /* with no colours */
    AlbedoPlace place;
    Float2 albedo; /* of white facets; 1 for single scattering, so that nothing is given back */
} PrincipledFacets;

/* Schlick's curve, with a dip that tints it at a cosine of 1/7, about 82° (Kutz et al. 2021). */
static void add_metal(PrincipledLayers *layers, const PrincipledFacets *facets, Float metallic, Mask active)
{
    const float SCHLICK_THERE = 7776.0f / 16807; /* (6/7)⁵ */
    const Float3 white = grey(splat(1));
    Float3 color = within_unit(layers->closure->color);
    Float3 dip = mul(lerp3(color, white, splat(SCHLICK_THERE)),
                     sub(white, within_unit(layers->closure->specular_tint)));
    dip = scale(dip, splat(49 / (6 * SCHLICK_THERE)));
    Float3 mean = add_scaled(lerp3(color, white, splat(1.0f / 21)), dip, splat(-1.0f / 126));
    Float3 weight = scale(layers->weight, metallic);
    FacetLobe lobe = facets->lobe;
    lobe.flags |= FACETS_SCHLICK;
    lobe.grazing = mul(weight, energy_gain(facets->albedo, mean));
    lobe.head_on = mul(lobe.grazing, color);
    lobe.dip = mul(lobe.grazing, dip);
    Float3 albedo = mul(weight, lerp3(color, white, at_least(schlick_weight(typical_cosine(&lobe)), 0.01f)));
    lobe_set_add_facets(layers->set, &lobe, albedo, active & may_reflect(layers->set));
    pass_layer(layers, metallic, active);
}

/* Light is tinted half on its way into a solid and half on its way out. */
static void add_transmission(PrincipledLayers *layers, Float3 normal, Float transmission, Mask active)
{
    const ClosureLanes *closure = layers->closure;
    FacetLobe lobe;
    begin_facets(&lobe, layers->surface, normal, clamp(closure->roughness, 0, 1));
    lobe.flags = facet_flags(closure->kind);
    lobe.ratio = ratio_of(layers->set, closure->ior);
    Float3 color = within_unit(closure->color);
    Float3 half_tint = {square_root(color.x), square_root(color.y), square_root(color.z)};
    GlassColors colors = {scale(layers->weight, transmission),
                          within_unit(scale(closure->specular_tint, head_on_reflectance(lobe.ratio))),
                          grey(splat(1)), half_tint, half_tint};
    add_glass(layers->set, &lobe, &colors, has_bits(closure->kind, CLOSURE_MULTISCATTER), active);
    pass_layer(layers, transmission, active);
}

/* The mean of fresnel_rise() over the hemisphere, by the fits of Kulla and Conty 2017. */
LANE_INLINE Float hemisphere_rise(Float ior, Float head_on)
{
    Float mean =
        choose(less(ior, splat(1)), 0.997118f + ior * (0.1014f - ior * (0.965241f + ior * 0.130607f)),
               (ior - 1) / (4.08567f + 1.00071f * ior));
    return clamp((mean - head_on) / (1 - head_on), 0, 1);
}

/* The specular level scales the reflectance head on, and the index of refraction follows it. */
LANE_INLINE void add_specular(PrincipledLayers *layers, PrincipledFacets *facets, Mask active)
{
    const ClosureLanes *closure = layers->closure;
    const Float3 white = grey(splat(1));
    FacetLobe *lobe = &facets->lobe;
    Float reflectance = at_most(
        head_on_reflectance(at_least(closure->ior, 1e-3f)) * 2 * at_least(closure->specular, 0), 0.99f);
    Float ior = ior_of_reflectance(reflectance);
    lobe->ratio = choose(less(closure->ior, splat(1)), 1 / ior, ior);
    active &= positive(reflectance) & may_reflect(layers->set);
    Float3 color = within_unit(scale(closure->specular_tint, reflectance));
    Float3 gain = energy_gain(facets->albedo, lerp3(color, white, hemisphere_rise(lobe->ratio, reflectance)));
    Float rise = mean_fresnel_rise(layers->set->tables, &facets->place, ior);
    Float3 albedo = mul(lerp3(color, white, rise), scale(gain, facets->albedo.x));
    lobe->flags |= FACETS_FRESNEL;
    lobe->grazing = mul(layers->weight, gain);
    lobe->head_on = mul(lobe->grazing, color);
    lobe_set_add_facets(layers->set, lobe, mul(layers->weight, albedo), active);
    pass_layer(layers, largest(albedo), active);
}

/* Returns what is left of the base's colour for the diffuse lobe. */
static Float3 add_interior(PrincipledLayers *layers, const FacetLobe *facets, Float3 color, Mask active)
{
    const ClosureLanes *closure = layers->closure;
    Float share = at_most(closure->subsurface, 1);
    const SubsurfaceInputs inputs = {
        .color = mul(layers->weight, scale(within_unit(closure->color), share)),
        .normal = facets->axes.z,
        .scale = closure->subsurface_scale,
        .anisotropy = closure->subsurface_anisotropy,
        .alpha = square(closure->roughness),
        .ior = choose(has_bits(closure->kind, CLOSURE_SKIN), closure->subsurface_ior, facets->ratio)};
    return choose3(
        active, add_scaled(add_subsurface(layers->set, closure, &inputs, active), color, 1 - share), color);
}

LANE_INLINE void add_base(PrincipledLayers *layers, const FacetLobe *facets, Mask active)
{
    const ClosureLanes *closure = layers->closure;
    Float3 color = mul(layers->weight, not_negative(closure->color));
    Mask enters = closure_enters(closure, active);
    DiffuseLobe lobe;
    begin_diffuse(&lobe, any(enters) ? add_interior(layers, facets, color, enters) : color, layers->normal);
    if (any(active & is_on(closure->second_roughness))) {
        diffuse_lobe_roughen(&lobe, layers->surface->out, closure->second_roughness,
                             within_unit(closure->color), active);
    }
    lobe_set_add_diffuse(layers->set, &lobe, lobe.color, active);
}

void principled_add_lobes(LobeSet *set, const ClosureLanes *closure, Mask active)
{
    const LobeSurface *surface = &set->surface;
    PrincipledLayers layers = {set,
                               surface,
                               closure,
                               given_normal(surface, closure->normal),
                               grey(closure->weight * clamp(closure->alpha, 0, 1)),
                               active};
    add_cover(&layers);

    Float3 normal = reflecting_normal(surface, layers.normal);
    PrincipledFacets facets;
    begin_facets(&facets.lobe, surface, normal, clamp(closure->roughness, 0, 1));
    facets.lobe.flags = facet_flags(closure->kind);
    stretch_as_principled(&facets.lobe, surface, closure, clamp(closure->anisotropy, 0, 1), active);
    facets.place = place_of_facets(&facets.lobe);
    facets.albedo = (Float2){splat(1), splat(1)};
    Mask is_multiscatter = active & has_bits(closure->kind, CLOSURE_MULTISCATTER);
    if (any(is_multiscatter)) {
        facets.albedo = choose2(is_multiscatter, albedo_of_mirror(set->tables, &facets.place), facets.albedo);
    }
    if (any(active & is_on(closure->metallic))) {
        add_metal(&layers, &facets, at_most(closure->metallic, 1), active & is_on(closure->metallic));
    }
    if (any(active & is_on(closure->transmission))) {
        add_transmission(&layers, normal, at_most(closure->transmission, 1),
                         active & is_on(closure->transmission));
    }
    active &= positive(sum(layers.weight));
    if (any(active)) {
        add_specular(&layers, &facets, active);
        add_base(&layers, &facets.lobe, active);
    }
}
