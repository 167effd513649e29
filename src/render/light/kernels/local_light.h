/* Light from within the scene: lamps, emissive triangles and emissive particles. */
#ifndef RENDER_LIGHT_KERNELS_LOCAL_LIGHT_H
#define RENDER_LIGHT_KERNELS_LOCAL_LIGHT_H

#include "render/geometry/kernels/surface_point.h"
#include "render/light/kernels/light_sample.h"

/* Picks a light by its likely contribution, and a point on it. `spare` is used only in a large tree, where
 * the choice leaves too few of the first number's digits. */
#define local_light_sample KERNEL(local_light_sample)
LightSample local_light_sample(const RenderFrame *frame, const LightReceiver *receiver, Float2 numbers,
                               Float2 spare, Mask active);

static inline bool needs_spare_numbers(const LightTree *tree)
{
    return tree->count > 256;
}

/* The density with which that would have picked the point of an emissive surface that a bounce ray met. */
#define local_light_density KERNEL(local_light_density)
Float local_light_density(const RenderFrame *frame, const LightReceiver *receiver, const SurfacePoint *point,
                          Mask active);

/* Fills in the `is_lamp` lanes of a sample, as if the lamp had been picked for certain. */
#define lamp_sample KERNEL(lamp_sample)
void lamp_sample(LightSample *sample, const Lights *lights, const LightReceiver *receiver, Int lamp,
                 Float2 numbers);

/* The radiance of the lamps that a bounce ray passes before `rays->far`, weighed against light samples. Where
 * `is_tested`, a shadow ray decides instead whether a lamp is reached. */
#define lamps_found KERNEL(lamps_found)
Float3 lamps_found(const RenderFrame *frame, const LightReceiver *receiver, const Rays *rays, Float density,
                   Mask is_tested, Mask active);

/* Among many lamps it is dear to find those along a ray, so only rays in a highlight, whose density is above
 * any diffuse one, look for them; in other directions light samples count in full. */
LANE_INLINE Mask lamps_need_bounces(const Lights *lights, Float density)
{
    return greater(density, splat(lights->wide_lamp_count > MOST_LIGHT_ROOTS ? 1 : 0));
}

#endif
