/* What volumes do to light at a point. */
#ifndef RENDER_VOLUME_KERNELS_MEDIUM_H
#define RENDER_VOLUME_KERNELS_MEDIUM_H

#include "render/integrator/kernels/history.h"
#include "render/volume/volumes.h"
#include "trace/kernels/rays.h"

/* Each is for a metre. Of the shaders that scatter, one is picked to stand for all. */
typedef struct {
    Float3 extinction;
    Float3 scattering;
    Float3 emission;
    Float3 lobe_color; /* its parts sum to 1 */
    Float anisotropy;
    Int volume;   /* of the lobe */
    Float number; /* picks the lobe; set it first */
} Medium;

typedef struct {
    const RenderFrame *frame;
    const Rays *rays;
    const PathHistory *history;
    int bounces;
    bool only_dims;      /* the extinction is all that is wanted */
    const Float3 *fixed; /* unless NULL, the values of the volume's fields */
    Mask is_lighting;    /* the rays come from where light is scattered widely */
} MediumQuery;

/* Adds one volume's medium, at a distance along the rays. */
#define medium_add KERNEL(medium_add)
void medium_add(Medium *medium, const RenderVolume *volume, const MediumQuery *query, Float distance,
                Mask active);

/* The scattering of the picked lobe, over the chance of picking it. */
LANE_INLINE Float3 medium_lobe(const Medium *medium)
{
    return scale(medium->lobe_color, sum(medium->scattering));
}

/* Where a point of a moving volume is at the frame itself. */
LANE_INLINE Float3 volume_rest_point(const RenderFrame *frame, const RenderVolume *volume, Float3 point,
                                     Float time)
{
    return add_scaled(point, splat3(volume->travel), frame->volumes->frame_time - time);
}

LANE_INLINE Float3 transform_points(const Affine *transform, Float3 points)
{
    Axes axes = splat_axes(transform);
    return add(from_axes(&axes, points), splat3(transform->origin));
}

#endif
