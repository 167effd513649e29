/* How the surfaces of a packet scatter light: by the glTF model in some lanes, and by closures in the others.
 */
#ifndef RENDER_INTEGRATOR_KERNELS_SURFACE_BSDF_H
#define RENDER_INTEGRATOR_KERNELS_SURFACE_BSDF_H

#include "render/graph/kernels/graph_material.h"

typedef struct {
    bool has_values;   /* some lane has the glTF model */
    bool has_closures; /* some lane has closures */
    Mask is_closure;

    /* Where there are closures, only the features, the base colour and the normal are set. */
    MaterialValues values;

    /* After surface_bsdf_prepare(). */
    Mask is_rough; /* it has a lobe that is worth a light sample */
    Mask is_thin;
    Mask refracts;
    Float3 lit_side; /* the normal of a LightReceiver */

    Bsdf bsdf;
    LobeSet lobes;
} SurfaceBsdf;

/* The first step in a frame with material graphs. */
#define surface_bsdf_read_graphs KERNEL(surface_bsdf_read_graphs)
void surface_bsdf_read_graphs(SurfaceBsdf *surface, const SurfaceQuery *query, Mask active);

/* The first step in any other. */
LANE_INLINE void surface_bsdf_read(SurfaceBsdf *surface, const RenderFrame *frame, const SurfacePoint *point,
                                   Mask active)
{
    surface->has_values = true;
    surface->has_closures = false;
    material_at_point(&surface->values, frame, point, NULL, active);
}

/* The second step in a frame with curves: the glTF model becomes lobes of hair on them. */
#define surface_bsdf_read_hair KERNEL(surface_bsdf_read_hair)
void surface_bsdf_read_hair(SurfaceBsdf *surface, const RenderFrame *frame, const SurfacePoint *point,
                            const PathHistory *history, Float3 out, Mask active);

/* A shorter mean free path looks diffuse: it spreads light over much less than a pixel. Nobody sees the
 * spread after a diffuse bounce, and a curve has no inside. */
LANE_INLINE Float subsurface_least_path(const RenderFrame *frame, const SurfacePoint *point,
                                        const PathHistory *history, Float travelled)
{
    Mask is_hidden =
        less_int(splat_int(0), history_depth(history, DEPTH_DIFFUSE)) | has_bits(point->flags, OBJECT_CURVES);
    Float pixel = frame->pixel_width + frame->pixel_angle * travelled;
    return choose(is_hidden, splat(FAR_AWAY), maximum(pixel * (1.0f / 50), 8 * point->margin));
}

#define surface_bsdf_prepare KERNEL(surface_bsdf_prepare)
void surface_bsdf_prepare(SurfaceBsdf *surface, const RenderFrame *frame, const SurfacePoint *point,
                          const PathHistory *history, Float3 out);

#define surface_bsdf_evaluate_without KERNEL(surface_bsdf_evaluate_without)
BsdfEval surface_bsdf_evaluate_without(const SurfaceBsdf *surface, Float3 direction, Int hidden);

/* Of the lobes that are not smooth. The value leaves out the kinds of `hidden`, as bsdf_blacken() does. */
LANE_INLINE BsdfEval surface_bsdf_evaluate(const SurfaceBsdf *surface, Float3 direction, Int hidden)
{
    if (!surface->has_values) {
        return lobe_set_evaluate(&surface->lobes, direction, no_lanes(), hidden);
    }
    if (!surface->has_closures && !any(has_bits(hidden, ~0))) {
        return bsdf_evaluate(&surface->bsdf, direction, no_lanes());
    }
    return surface_bsdf_evaluate_without(surface, direction, hidden);
}

#define surface_bsdf_sample_both KERNEL(surface_bsdf_sample_both)
BsdfSample surface_bsdf_sample_both(const SurfaceBsdf *surface, Float2 numbers, Float refraction_number);

LANE_INLINE BsdfSample surface_bsdf_sample(const SurfaceBsdf *surface, Float2 numbers,
                                           Float refraction_number)
{
    if (!surface->has_closures) {
        return bsdf_sample(&surface->bsdf, numbers, refraction_number);
    }
    return surface->has_values ? surface_bsdf_sample_both(surface, numbers, refraction_number)
                               : lobe_set_sample(&surface->lobes, numbers, refraction_number);
}

/* Whether a direction passes through the surface. */
LANE_INLINE Mask surface_bsdf_transmits(const SurfaceBsdf *surface, Float3 direction)
{
    Mask transmits = surface->has_values ? bsdf_transmits(&surface->bsdf, direction) : no_lanes();
    return surface->has_closures ? transmits | lobe_set_transmits(&surface->lobes, direction) : transmits;
}

#endif
