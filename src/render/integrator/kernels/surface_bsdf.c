/* Joining the glTF model and closures in one packet. A lane of one is black in the other. */
#include "render/integrator/kernels/surface_bsdf.h"

#include "render/integrator/kernels/denoising_features.h"

static void read_closures(SurfaceBsdf *surface, const SurfaceQuery *query, Int features)
{
    const RenderFrame *frame = query->frame;
    const RenderSettings *settings = frame->settings;
    const SurfacePoint *point = query->point;
    LobeSet *set = &surface->lobes;
    set->tables = frame->graphs.albedos;
    set->surface = (LobeSurface){negate(query->direction), point->smooth, point->geometric};
    set->is_inside = point->is_inside;
    set->least_alpha = history_least_alpha(&query->history, settings);
    set->banned = history_banned_lobes(&query->history, settings);
    set->number = frame->graphs.has_many_lobes ? sample_2d(query->sobol_index, query->key, DIMENSION_LOBES).x
                                               : splat(0);
    if (any(has_bits(features, MATERIAL_HAIR_CLOSURES))) {
        set->strand = surface_point_strand(point).xyz;
    }
    if (any(has_bits(features, MATERIAL_SUBSURFACE))) {
        set->least_path = subsurface_least_path(frame, point, &query->history, query->travelled);
    }
    lobe_set_begin(set);
    graph_add_lobes(set, query, surface->is_closure & has_bits(features, MATERIAL_SCATTERING_GRAPH),
                    surface->is_closure);
    lobe_set_finish(set);
}

void surface_bsdf_read_graphs(SurfaceBsdf *surface, const SurfaceQuery *query, Mask active)
{
    const RenderFrame *frame = query->frame;
    MaterialValues *values = &surface->values;
    Int features = material_features(frame, query->point->material, active);
    surface->is_closure = has_bits(features, MATERIAL_CLOSURES);
    surface->has_closures = any(surface->is_closure);
    surface->has_values = any(active & mask_not(surface->is_closure));
    if (surface->has_values) {
        graph_values(values, query, active & mask_not(surface->is_closure));
    } else {
        values->base_color = values->normal = zero3();
    }
    values->features = features;
    if (!surface->has_closures) {
        return;
    }
    read_closures(surface, query, features);
    if (denoising_wants_features(frame) || frame->settings->shading == SHADING_FLAT) {
        const LobeSet *set = &surface->lobes;
        Float3 normal =
            choose3(set->is_rough | positive(set->total_chance), normalize(set->normal), set->surface.smooth);
        values->base_color = choose3(surface->is_closure, set->albedo, values->base_color);
        values->normal = choose3(surface->is_closure, normal, values->normal);
    }
}

LANE_INLINE void prepare_values(SurfaceBsdf *surface, const RenderFrame *frame, const SurfacePoint *point,
                                const PathHistory *history, Float3 out)
{
    const RenderSettings *settings = frame->settings;
    MaterialValues *values = &surface->values;
    if (settings->filter_glossy > 0) {
        Float least = square_root(history_least_alpha(history, settings));
        values->roughness = maximum(values->roughness, least);
        if (any(has_bits(values->features, MATERIAL_LAYERED))) {
            values->clearcoat_roughness = maximum(values->clearcoat_roughness, least);
        }
    }
    bsdf_prepare(&surface->bsdf, frame->tables, values, out, point->smooth, point->is_inside);
    if (!settings->reflective_caustics || !settings->refractive_caustics) {
        bsdf_blacken(&surface->bsdf, history_banned_lobes(history, settings));
    }
}

void surface_bsdf_prepare(SurfaceBsdf *surface, const RenderFrame *frame, const SurfacePoint *point,
                          const PathHistory *history, Float3 out)
{
    if (surface->has_values) {
        const Bsdf *bsdf = &surface->bsdf;
        prepare_values(surface, frame, point, history, out);
        surface->is_rough = bsdf->is_rough;
        surface->is_thin = bsdf->is_thin;
        surface->refracts = bsdf->has_glass;
        surface->lit_side = keep3(mask_not(bsdf->has_glass), bsdf->facets.axes.z);
    } else {
        surface->is_rough = surface->is_thin = surface->refracts = no_lanes();
        surface->lit_side = zero3();
    }
    if (surface->has_closures) {
        const LobeSet *set = &surface->lobes;
        surface->is_rough = (surface->is_rough & mask_not(surface->is_closure)) | set->is_rough;
        surface->refracts |= set->refracts;
        surface->is_thin |= has_bits(point->flags, OBJECT_CURVES);
        surface->lit_side = choose3(surface->is_closure, keep3(mask_not(set->transmits), set->surface.smooth),
                                    surface->lit_side);
    }
}

BsdfEval surface_bsdf_evaluate_without(const SurfaceBsdf *surface, Float3 direction, Int hidden)
{
    Bsdf shown = surface->bsdf;
    bsdf_blacken(&shown, hidden);
    BsdfEval total = bsdf_evaluate(&shown, direction, no_lanes());
    if (surface->has_closures) {
        BsdfEval lobes = lobe_set_evaluate(&surface->lobes, direction, no_lanes(), hidden);
        total = (BsdfEval){choose3(surface->is_closure, lobes.value, total.value),
                           choose(surface->is_closure, lobes.density, total.density)};
    }
    return total;
}

BsdfSample surface_bsdf_sample_both(const SurfaceBsdf *surface, Float2 numbers, Float refraction_number)
{
    BsdfSample own = bsdf_sample(&surface->bsdf, numbers, refraction_number);
    BsdfSample lobes = lobe_set_sample(&surface->lobes, numbers, refraction_number);
    Mask is_closure = surface->is_closure;
    return (BsdfSample){choose3(is_closure, lobes.direction, own.direction),
                        choose3(is_closure, lobes.weight, own.weight),
                        choose(is_closure, lobes.density, own.density),
                        (is_closure & lobes.is_singular) | (mask_not(is_closure) & own.is_singular),
                        (is_closure & lobes.is_diffuse) | (mask_not(is_closure) & own.is_diffuse)};
}
