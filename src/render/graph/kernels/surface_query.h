/* Points on surfaces, with all that a material's graph may ask about them. */
#ifndef RENDER_GRAPH_KERNELS_SURFACE_QUERY_H
#define RENDER_GRAPH_KERNELS_SURFACE_QUERY_H

#include "render/integrator/kernels/history.h"

/* Points, and the rays that came to them. */
typedef struct {
    const RenderFrame *frame;
    const SurfacePoint *point;
    Float3 direction;
    Float time;
    Float travelled; /* from the camera */
    PathHistory history;
    int bounces;

    /* Nodes cast rays only for a path, which has random numbers. */
    bool casts_rays;
    Int sobol_index;
    uint64_t key;
} SurfaceQuery;

/* For a ray that is no path's own: a light sample, or with SCATTER_SHADOW a shadow ray. */
LANE_INLINE SurfaceQuery query_without_path(const RenderFrame *frame, const SurfacePoint *point,
                                            const Rays *rays, Int flags, int bounces)
{
    return (SurfaceQuery){.frame = frame,
                          .point = point,
                          .direction = rays->direction,
                          .time = rays->time,
                          .travelled = point->distance,
                          .history = {flags, splat_int(0), splat(0)},
                          .bounces = bounces};
}

/* The features of each lane's material; none outside `active`. */
LANE_INLINE Int material_features(const RenderFrame *frame, Int material, Mask active)
{
    const int WORDS = sizeof(PackedMaterial) / sizeof(int32_t);
    Int word = choose_int(active, material, splat_int(0)) * WORDS +
               (int)(offsetof(PackedMaterial, features) / sizeof(int32_t));
    return choose_int(active, gather_int(frame->material_table.materials, word), splat_int(0));
}

#endif
