/* The light that goes under a surface. It is no part of the BSDF: the integrator walks it to where it leaves.
 */
#ifndef RENDER_CLOSURE_KERNELS_SUBSURFACE_LOBE_H
#define RENDER_CLOSURE_KERNELS_SUBSURFACE_LOBE_H

#include "math/lanes_vector.h"

/* As in the other lobes, the chance comes first and the colour follows it. */
typedef struct {
    Float chance;
    Float3 color; /* what comes back out of a thick slab: the albedo, times the share that enters */
    Float3 albedo;
    Float3 path; /* the mean free path, had scattering no preferred direction; metres */
    Float anisotropy;

    /* Light enters by the cosine law, or else it is refracted by rough facets. */
    Float3 normal;
    Float diffuse_share;
    Float alpha;
    Float ior;
} SubsurfaceLobe;

enum {
    SUBSURFACE_COLOR_WORDS = 3
};

/* Takes from the lobe the colours whose path is shorter than `least_path`, and returns them. They are better
 * shown as a diffuse reflection. */
LANE_INLINE Float3 subsurface_lobe_take_shallow(SubsurfaceLobe *lobe, Float least_path)
{
    Float3 deep = {keep(greater(lobe->path.x, least_path), lobe->color.x),
                   keep(greater(lobe->path.y, least_path), lobe->color.y),
                   keep(greater(lobe->path.z, least_path), lobe->color.z)};
    Float3 shallow = sub(lobe->color, deep);
    lobe->color = deep;
    return shallow;
}

#endif
