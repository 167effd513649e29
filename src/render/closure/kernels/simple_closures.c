/* The lobes of the simple shader nodes. */
#include "render/closure/kernels/closure_parts.h"

_Static_assert(sizeof(ClosureLanes) == CLOSURE_WORDS * sizeof(Float), "a record's words become lanes");
_Static_assert(CLOSURE_WORDS % 4 == 0, "a record is loaded four words at a time");
_Static_assert(offsetof(ClosureRecord, transmission) == CLOSURE_FIRST_WORDS * sizeof(float),
               "where the rest starts");
_Static_assert(offsetof(ClosureRecord, subsurface) == CLOSURE_SURFACE_WORDS * sizeof(float),
               "where the interior starts");

LANE_INLINE void load_words(Float *words, const Rows *records, int first, int end)
{
#pragma GCC unroll 3
    for (int i = first; i < end; i += 4) {
        Float4 group = load4(records, (size_t)i * sizeof(float));
        words[i] = group.xyz.x;
        words[i + 1] = group.xyz.y;
        words[i + 2] = group.xyz.z;
        words[i + 3] = group.w;
    }
}

void closure_load(ClosureLanes *closure, const Rows *records)
{
    Float *words = (Float *)closure;
    load_words(words, records, 0, CLOSURE_FIRST_WORDS);
    if (any(has_bits(closure->kind, CLOSURE_HAS_MORE))) {
        bool has_interior = any(has_bits(closure->kind, CLOSURE_HAS_INTERIOR));
        load_words(words, records, CLOSURE_FIRST_WORDS, has_interior ? CLOSURE_WORDS : CLOSURE_SURFACE_WORDS);
        return;
    }
#pragma GCC unroll 32
    for (int i = CLOSURE_FIRST_WORDS; i < CLOSURE_SURFACE_WORDS; i++) {
        words[i] = splat(0);
    }
    closure->alpha = splat(1);
}

LANE_INLINE Float3 weighted_color(const ClosureLanes *closure)
{
    return scale(not_negative(closure->color), closure->weight);
}

/* Blender 3 keeps the mirror image above the surface for every shader, and Blender 4 only for some. */
static Float3 wide_normal(const LobeSet *set, const ClosureLanes *closure, Mask is_raised)
{
    Float3 normal = given_normal(&set->surface, closure->normal);
    is_raised |= has_bits(closure->kind, CLOSURE_BLENDER_3);
    return any(is_raised) ? choose3(is_raised, reflecting_normal(&set->surface, normal), normal) : normal;
}

static void add_diffuse(LobeSet *set, const ClosureLanes *closure, Mask active)
{
    DiffuseLobe lobe;
    begin_diffuse(&lobe, weighted_color(closure), wide_normal(set, closure, no_lanes()));
    diffuse_lobe_roughen(&lobe, set->surface.out, keep(active, closure->roughness),
                         within_unit(closure->color), mask_not(has_bits(closure->kind, CLOSURE_BLENDER_3)));
    lobe_set_add_diffuse(set, &lobe, lobe.color, active);
}

static void add_translucent(LobeSet *set, const ClosureLanes *closure, Mask active)
{
    DiffuseLobe lobe;
    begin_diffuse(&lobe, weighted_color(closure), negate(wide_normal(set, closure, active)));
    lobe.flags = splat_int(DIFFUSE_THROUGH);
    lobe_set_add_diffuse(set, &lobe, lobe.color, active);
}

static void add_sheen(LobeSet *set, const ClosureLanes *closure, Mask active)
{
    DiffuseLobe lobe;
    begin_diffuse(&lobe, weighted_color(closure), wide_normal(set, closure, no_lanes()));
    diffuse_lobe_make_sheen(&lobe, set->surface.out, closure->roughness);
    lobe_set_add_diffuse(set, &lobe, lobe.color, active);
}

static void add_velvet(LobeSet *set, const ClosureLanes *closure, Mask active)
{
    const float TYPICAL_ALBEDO = 0.4f;
    DiffuseLobe lobe;
    begin_diffuse(&lobe, weighted_color(closure), wide_normal(set, closure, no_lanes()));
    lobe.flags = splat_int(DIFFUSE_VELVET);
    lobe.a = 1 / square(clamp(closure->roughness, 0.01f, 1));
    lobe_set_add_diffuse(set, &lobe, scale(lobe.color, splat(TYPICAL_ALBEDO)),
                         active & positive(dot(lobe.normal, set->surface.out)));
}

static void begin_plain_facets(FacetLobe *lobe, const LobeSet *set, const ClosureLanes *closure)
{
    Float3 normal = reflecting_normal(&set->surface, given_normal(&set->surface, closure->normal));
    Float roughness = choose(has_bits(closure->kind, CLOSURE_BLENDER_3), closure->roughness,
                             clamp(closure->roughness, 0, 1));
    begin_facets(lobe, &set->surface, normal, roughness);
    lobe->flags = facet_flags(closure->kind);
}

static void add_glossy(LobeSet *set, const ClosureLanes *closure, Mask active)
{
    FacetLobe lobe;
    begin_plain_facets(&lobe, set, closure);
    Float anisotropy = clamp(closure->anisotropy, -0.99f, 0.99f);
    if (any(active & is_on(absolute(anisotropy)))) {
        stretch_facets(&lobe, &set->surface, closure,
                       choose(negative(anisotropy), 1 / (1 + anisotropy), 1 - anisotropy),
                       active & is_on(absolute(anisotropy)));
    }
    Float3 color = weighted_color(closure);
    lobe.head_on = color;
    Mask is_multiscatter = active & has_bits(closure->kind, CLOSURE_MULTISCATTER);
    if (any(is_multiscatter)) {
        AlbedoPlace place = place_of_facets(&lobe);
        Float3 gain = energy_gain(albedo_of_mirror(set->tables, &place), within_unit(closure->color));
        lobe.head_on = choose3(is_multiscatter, mul(color, gain), color);
    }
    lobe_set_add_facets(set, &lobe, color, active & may_reflect(set));
}

/* Before Blender 4, single-scattering glass is a mirror and a refraction, mixed by the Fresnel term of the
 * surface and not of each facet. */
static void add_plain_glass(LobeSet *set, const ClosureLanes *closure, Mask active)
{
    FacetLobe lobe;
    begin_plain_facets(&lobe, set, closure);
    lobe.ratio = ratio_of(set, closure->ior);
    Mask is_mixed = active & has_bits(lobe.flags, FACETS_SEPARABLE);
    if (any(is_mixed)) {
        FacetLobe part = lobe;
        Float reflectance = dielectric_reflectance(absolute(lobe.out.z), lobe.ratio);
        part.head_on = scale(weighted_color(closure), reflectance);
        lobe_set_add_facets(set, &part, part.head_on, is_mixed & may_reflect(set));
        part = lobe;
        add_refraction(set, &part, scale(weighted_color(closure), 1 - reflectance), is_mixed);
    }
    if (any(active & mask_not(is_mixed))) {
        Float3 tint = not_negative(closure->color);
        GlassColors colors = {grey(closure->weight), grey(head_on_reflectance(lobe.ratio)), tint, tint, tint};
        add_glass(set, &lobe, &colors, has_bits(closure->kind, CLOSURE_MULTISCATTER),
                  active & mask_not(is_mixed));
    }
}

static void add_plain_refraction(LobeSet *set, const ClosureLanes *closure, Mask active)
{
    FacetLobe lobe;
    begin_plain_facets(&lobe, set, closure);
    lobe.ratio = ratio_of(set, closure->ior);
    add_refraction(set, &lobe, weighted_color(closure), active);
}

static void add_holdout(LobeSet *set, const ClosureLanes *closure, Mask active)
{
    set->holdout += keep(active, closure->weight);
}

void closure_add_lobes(LobeSet *set, const ClosureLanes *closure, Mask active)
{
    static void (*const ADD[CLOSURE_KIND_BITS + 1])(LobeSet *, const ClosureLanes *, Mask) = {
        [CLOSURE_PRINCIPLED] = principled_add_lobes,
        [CLOSURE_PRINCIPLED_3] = principled_3_add_lobes,
        [CLOSURE_DIFFUSE] = add_diffuse,
        [CLOSURE_TRANSLUCENT] = add_translucent,
        [CLOSURE_SHEEN] = add_sheen,
        [CLOSURE_VELVET] = add_velvet,
        [CLOSURE_GLOSSY] = add_glossy,
        [CLOSURE_GLASS] = add_plain_glass,
        [CLOSURE_REFRACTION] = add_plain_refraction,
        [CLOSURE_HOLDOUT] = add_holdout,
        [CLOSURE_SUBSURFACE] = subsurface_add_lobes,
        [CLOSURE_PRINCIPLED_HAIR] = principled_hair_add_lobes,
        [CLOSURE_HAIR] = hair_add_lobes};
    Int kinds = closure->kind & CLOSURE_KIND_BITS;
    for (active &= positive(closure->weight); any(active);) {
        int32_t kind = kinds[first_lane(active)];
        Mask is_kind = active & equal_int(kinds, splat_int(kind));
        if (ADD[kind]) {
            ADD[kind](set, closure, is_kind);
        }
        active &= mask_not(is_kind);
    }
}
