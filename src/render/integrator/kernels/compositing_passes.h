/* What the stages tell the passes for compositing; see render/film/compositing.h. */
#ifndef RENDER_INTEGRATOR_KERNELS_COMPOSITING_PASSES_H
#define RENDER_INTEGRATOR_KERNELS_COMPOSITING_PASSES_H

#include "render/integrator/kernels/surface_bsdf.h"
#include "render/integrator/kernels/wavefront.h"

/* Whether the next two functions are to be called: only a path's first scattering divides its light. */
static inline bool compositing_wants_lobes(const Wavefront *wavefront)
{
    return wavefront->bounce == 0 && wavefront->frame->passes & PASS_LIGHT;
}

/* The lanes of `mask` are about to be appended to a shadow queue. `hidden` is as for surface_bsdf_evaluate().
 */
#define compositing_record_shadow KERNEL(compositing_record_shadow)
void compositing_record_shadow(const Wavefront *wavefront, const SurfaceBsdf *surface, Float3 direction,
                               Int hidden, ShadowQueue queue, Mask mask);

#define compositing_record_scatter KERNEL(compositing_record_scatter)
void compositing_record_scatter(const Wavefront *wavefront, const SurfaceBsdf *surface,
                                const BsdfSample *next, Int sample, Mask mask);

/* What camera rays met: places in the geometry's objects, and materials. Only with PASS_MATTES. */
#define compositing_record_hits KERNEL(compositing_record_hits)
void compositing_record_hits(const Wavefront *wavefront, Int object, Int material, Int sample, Mask mask);

/* results_add_light() calls it with all that it adds to the picture. */
#define compositing_record_light KERNEL(compositing_record_light)
void compositing_record_light(const Wavefront *wavefront, Float3 light, int scatterings, Int sample,
                              Mask mask, const LightOrigin *origin);

#endif
