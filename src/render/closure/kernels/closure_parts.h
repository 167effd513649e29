/* The steps that several shader nodes share. */
#ifndef RENDER_CLOSURE_KERNELS_CLOSURE_PARTS_H
#define RENDER_CLOSURE_KERNELS_CLOSURE_PARTS_H

#include "render/closure/kernels/albedo_lookup.h"
#include "render/closure/kernels/closures.h"
#include "render/closure/kernels/facets.h"

/* An input below this is off. */
#define LEAST_WEIGHT 1e-5f

LANE_INLINE Mask is_on(Float weight)
{
    return greater(weight, splat(LEAST_WEIGHT));
}

LANE_INLINE Float3 not_negative(Float3 color)
{
    return maximum3(color, zero3());
}

LANE_INLINE Float3 within_unit(Float3 color)
{
    return minimum3(not_negative(color), grey(splat(1)));
}

LANE_INLINE Mask may_reflect(const LobeSet *set)
{
    return mask_not(has_bits(set->banned, SCATTER_GLOSSY));
}

LANE_INLINE Mask may_refract(const LobeSet *set)
{
    return mask_not(has_bits(set->banned, SCATTER_TRANSMISSION));
}

/* A normal input, made unit; zero stands for the surface's. */
LANE_INLINE Float3 given_normal(const LobeSurface *surface, Float3 normal)
{
    Mask is_given = positive(squared_length(normal));
    return any(is_given) ? choose3(is_given, normalize(normal), surface->smooth) : surface->smooth;
}

#define raise_normal KERNEL(raise_normal)
Float3 raise_normal(const LobeSurface *surface, Float3 normal, Float least_height);

/* The normal, turned towards the triangle's as far as keeps the mirror image of the view above the surface.
 */
LANE_INLINE Float3 reflecting_normal(const LobeSurface *surface, Float3 normal)
{
    Float least_height = at_most(0.9f * dot(surface->out, surface->geometric), 0.01f);
    Mask is_below = less(dot(reflect(surface->out, normal), surface->geometric), least_height);
    return any(is_below) ? choose3(is_below, raise_normal(surface, normal, least_height), normal) : normal;
}

LANE_INLINE void begin_diffuse(DiffuseLobe *lobe, Float3 color, Float3 normal)
{
    lobe->color = color;
    lobe->regained = zero3();
    lobe->flags = splat_int(0);
    lobe->normal = normal;
    lobe->a = lobe->b = splat(0);
}

/* Black and isotropic. */
LANE_INLINE void begin_facets(FacetLobe *lobe, const LobeSurface *surface, Float3 normal, Float roughness)
{
    lobe->head_on = lobe->grazing = lobe->dip = lobe->through = zero3();
    lobe->flags = splat_int(0);
    lobe->axes = axes_around(normal);
    lobe->out = to_axes(&lobe->axes, surface->out);
    lobe->alpha.x = lobe->alpha.y = square(roughness);
    lobe->ratio = splat(1);
}

/* The FacetLobeFlag bits that a closure's options ask for. */
LANE_INLINE Int facet_flags(Int kind)
{
    Int flags = choose_int(has_bits(kind, CLOSURE_BECKMANN), splat_int(FACETS_BECKMANN),
                           choose_int(has_bits(kind, CLOSURE_PHONG), splat_int(FACETS_PHONG), splat_int(0)));
    Mask is_separable =
        equal_int(kind & (CLOSURE_BLENDER_3 | CLOSURE_MULTISCATTER), splat_int(CLOSURE_BLENDER_3));
    return choose_int(is_separable, flags | FACETS_SEPARABLE, flags);
}

/* Makes the lobe `aspect` times as rough along the closure's turned tangent, and as many times smoother
 * across. */
#define stretch_facets KERNEL(stretch_facets)
void stretch_facets(FacetLobe *lobe, const LobeSurface *surface, const ClosureLanes *closure, Float aspect,
                    Mask active);

/* The anisotropy of both principled shaders (Burley 2012). */
LANE_INLINE void stretch_as_principled(FacetLobe *lobe, const LobeSurface *surface,
                                       const ClosureLanes *closure, Float anisotropy, Mask active)
{
    active &= is_on(absolute(anisotropy));
    if (any(active)) {
        stretch_facets(lobe, surface, closure, 1 / square_root(at_least(1 - 0.9f * anisotropy, 1e-4f)),
                       active);
    }
}

/* Where a lobe lies in the albedo tables. */
LANE_INLINE AlbedoPlace place_of_facets(const FacetLobe *lobe)
{
    return albedo_place(lobe->out.z,
                        square_root(square_root(at_most(lobe->alpha.x, 1) * at_most(lobe->alpha.y, 1))));
}

/* A rough lobe's facets face the viewer more than the surface does. Good enough for a lobe's chance. */
LANE_INLINE Float typical_cosine(const FacetLobe *lobe)
{
    return lerp(at_least(lobe->out.z, 0), splat(1), at_most(lobe->alpha.x, 1) * 0.6f);
}

/* The index of refraction as the ray meets it. */
LANE_INLINE Float ratio_of(const LobeSet *set, Float ior)
{
    ior = clamp(ior, 1e-3f, 1e3f);
    ior = choose(less(absolute(ior - 1), splat(LEAST_BEND)), splat(1 + LEAST_BEND), ior);
    return choose(set->is_inside, 1 / ior, ior);
}

/* The colours of glass whose facets each reflect or refract by Fresnel's formula. */
typedef struct {
    Float3 weight;
    Float3 head_on; /* its reflectance there */
    Float3 reflection_tint;
    Float3 refraction_tint;
    Float3 repeated_tint; /* of light that scatters again between the facets */
} GlassColors;

#define add_glass KERNEL(add_glass)
void add_glass(LobeSet *set, FacetLobe *lobe, const GlassColors *colors, Mask is_multiscatter, Mask active);

/* Refraction of one colour, and nothing where all light would be reflected. */
#define add_refraction KERNEL(add_refraction)
void add_refraction(LobeSet *set, FacetLobe *lobe, Float3 color, Mask active);

#endif
