/* The steps that several shader nodes share. */
#include "render/closure/kernels/closure_parts.h"

/* In the plane of the two normals, let the view have the length ρ and the angle φ from the triangle's normal.
 * A normal at the angle θ mirrors it to the height ρ cos(2θ − φ), so 2θ = φ + arccos(height / ρ). The two
 * angles are added as complex numbers, and the sum is halved by adding 1. */
Float3 raise_normal(const LobeSurface *surface, Float3 normal, Float least_height)
{
    Float3 side = normalize(reject(normal, surface->geometric));
    Float2 view = {dot(surface->out, surface->geometric), dot(surface->out, side)};
    Float squared = square(view.x) + square(view.y);
    Float rest = square_root(at_least(squared - square(least_height), 0));
    Float3 raised = add_scaled(scale(surface->geometric, squared + view.x * least_height - view.y * rest),
                               side, view.x * rest + view.y * least_height);
    return choose3(positive(squared_length(raised)), normalize(raised), surface->geometric);
}

void stretch_facets(FacetLobe *lobe, const LobeSurface *surface, const ClosureLanes *closure, Float aspect,
                    Mask active)
{
    Float3 normal = lobe->axes.z;
    Float3 across = cross(normal, closure->tangent);
    across = choose3(greater(squared_length(across), splat(1e-12f)), normalize(across), lobe->axes.y);
    Float2 turn = on_circle(clamp(closure->rotation, -1e6f, 1e6f));
    Float3 along = add_scaled(scale(cross(across, normal), turn.x), across, turn.y);
    lobe->axes.x = choose3(active, along, lobe->axes.x);
    lobe->axes.y = choose3(active, cross(normal, along), lobe->axes.y);
    lobe->out = to_axes(&lobe->axes, surface->out);
    lobe->alpha = choose2(active, (Float2){lobe->alpha.x * aspect, lobe->alpha.y / aspect}, lobe->alpha);
}

void add_glass(LobeSet *set, FacetLobe *lobe, const GlassColors *colors, Mask is_multiscatter, Mask active)
{
    Float3 weight = colors->weight;
    if (any(active & is_multiscatter)) {
        AlbedoPlace place = place_of_facets(lobe);
        Float3 gain = energy_gain(albedo_of_glass(set->tables, &place, lobe->ratio), colors->repeated_tint);
        weight = choose3(is_multiscatter, mul(weight, gain), weight);
    }
    lobe->flags |= FACETS_FRESNEL | FACETS_REFRACT;
    lobe->grazing = keep3(may_reflect(set), mul(weight, colors->reflection_tint));
    lobe->head_on = mul(lobe->grazing, colors->head_on);
    lobe->through = keep3(may_refract(set),
                          mul(mul(weight, colors->refraction_tint), sub(grey(splat(1)), colors->head_on)));

    /* The bounds keep a chance for what only a few facets do. */
    Float rise = clamp(fresnel_rise(typical_cosine(lobe), lobe->ratio), 0.01f, 0.99f);
    lobe_set_add_facets(set, lobe, lerp3(add(lobe->head_on, lobe->through), lobe->grazing, rise), active);
}

void add_refraction(LobeSet *set, FacetLobe *lobe, Float3 color, Mask active)
{
    lobe->flags = (lobe->flags & ~FACETS_FRESNEL) | FACETS_REFRACT;
    lobe->head_on = lobe->grazing = zero3();
    lobe->through = color;
    lobe_set_add_facets(set, lobe, color, active & may_refract(set));
}
