/* The glTF model on a curve: half a clear fibre and half a matt one. A clear fibre alone gets its colour only
 * from many bounces, and the matt half shows the base colour at once. */
#include "render/closure/kernels/closure_parts.h"
#include "render/integrator/kernels/surface_bsdf.h"

#define MATT_SHARE 0.5f
#define RADIAL_ROUGHNESS 0.7f

static Mask shaded_as_hair(const RenderFrame *frame, const SurfacePoint *point)
{
    int32_t is_hair[LANES];
    for (int lane = 0; lane < LANES; lane++) {
        is_hair[lane] = frame->snapshot->pose->parts.materials.items[point->material[lane]].hair;
    }
    return has_bits(load_int(is_hair), 1);
}

void surface_bsdf_read_hair(SurfaceBsdf *surface, const RenderFrame *frame, const SurfacePoint *point,
                            const PathHistory *history, Float3 out, Mask active)
{
    Mask was_closure = surface->has_closures ? surface->is_closure : no_lanes();
    Mask is_hair = active & mask_not(was_closure) & has_bits(point->flags, OBJECT_CURVES);
    is_hair = any(is_hair) ? is_hair & shaded_as_hair(frame, point) : is_hair;
    if (!any(is_hair)) {
        return;
    }
    MaterialValues *values = &surface->values;
    LobeSet *set = &surface->lobes;
    if (!surface->has_closures) {
        set->surface = (LobeSurface){out, point->smooth, point->geometric};
        lobe_set_begin(set);
    }
    set->strand = surface_point_strand(point).xyz;
    const FibreInputs inputs = {.absorption = fibre_absorption(values->base_color, splat(RADIAL_ROUGHNESS)),
                                .roughness = values->roughness,
                                .first_roughness = values->roughness,
                                .radial_roughness = splat(RADIAL_ROUGHNESS),
                                .ior = values->ior,
                                .tilt = splat(radians(2)),
                                .least_width = history_least_alpha(history, frame->settings)};
    add_fibre(set, &inputs, splat(1 - MATT_SHARE), is_hair);
    DiffuseLobe lobe;
    begin_diffuse(&lobe, scale(values->base_color, splat(MATT_SHARE)), point->smooth);
    lobe_set_add_diffuse(set, &lobe, lobe.color, is_hair);

    surface->is_closure = was_closure | is_hair;
    surface->has_closures = true;
    surface->has_values = any(active & mask_not(surface->is_closure));
    values->features = choose_int(is_hair, values->features & MATERIAL_UNLIT, values->features);
    values->normal = choose3(is_hair, normalize(reject(out, set->strand)), values->normal);
}
