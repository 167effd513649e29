/* Subsurface scattering. Shading sends some paths under the surface, into a queue of their own. They walk
 * there until they meet their object again, and are then shaded once more in the same bounce, as if the place
 * where they came out were white and matt. */
#ifndef RENDER_INTEGRATOR_KERNELS_SUBSURFACE_H
#define RENDER_INTEGRATOR_KERNELS_SUBSURFACE_H

#include "render/integrator/kernels/surface_bsdf.h"
#include "render/integrator/kernels/wavefront.h"

typedef struct {
    Float chance; /* that a path enters; the lobe is set only where this is above 0 */
    SubsurfaceLobe lobe;
} SubsurfaceEntry;

static inline bool has_subsurface(const RenderFrame *frame)
{
    return frame->material_table.features & MATERIAL_SUBSURFACE;
}

/* After surface_bsdf_prepare(). In the glTF model it takes the light that enters from the diffuse lobe. */
#define subsurface_find_entry KERNEL(subsurface_find_entry)
void subsurface_find_entry(SubsurfaceEntry *entry, SurfaceBsdf *surface, const RenderFrame *frame,
                           const PathState *path, const SurfacePoint *point, Mask active);

/* Queues the paths that enter, and returns the others, whose throughput now makes up for that. */
#define subsurface_enter KERNEL(subsurface_enter)
Mask subsurface_enter(const Wavefront *wavefront, const SubsurfaceEntry *entry, PathState *path,
                      const SurfacePoint *point, const LightReceiver *receiver, Mask active);

/* The stage that walks them. Those that come out stay in the queue, each with a ray that meets that place
 * from outside. */
#define wavefront_walk_subsurface KERNEL(wavefront_walk_subsurface)
void wavefront_walk_subsurface(const Wavefront *wavefront);

/* The stage that shades those, and returns them to the other paths. */
#define wavefront_shade_exits KERNEL(wavefront_shade_exits)
void wavefront_shade_exits(const Wavefront *wavefront);

/* In place of reading and preparing the material. `query` is read only in a frame with material graphs. */
#define subsurface_make_exit KERNEL(subsurface_make_exit)
void subsurface_make_exit(SurfaceBsdf *surface, const RenderFrame *frame, const SurfacePoint *point,
                          const SurfaceQuery *query, Mask active);

/* A path under a surface. Distances follow one colour, and the others are weighed against it along the whole
 * walk (Wilkie et al. 2014), so that no weight can grow without bound. */
typedef struct {
    Float3 position;
    Float3 direction;
    Float3 extinction; /* for each metre */
    Float3 albedo;     /* of one scattering */
    Float anisotropy;
    Int lead;          /* the colour that distances follow */
    Float3 odds;       /* that each colour was the one, given the walk so far */
    Float3 worth;      /* what each colour carries, over its odds */
    Float3 importance; /* of each to the picture; they sum to 1 */
    Float3 inward;     /* the surface where it entered, as a plane */
    Float entry_depth;
    Float time;
    Int object;
    Int sobol_index;
    Int entry; /* its place in the queue of paths that entered */
} SubsurfaceWalk;

_Static_assert(sizeof(SubsurfaceWalk) == WALK_WORDS * sizeof(Float), "a walk fills its queue's columns");

/* The key of the random numbers of a walk's nth step. Step 0 enters, and step -1 leaves. */
static inline uint64_t subsurface_key(const Wavefront *wavefront, int step)
{
    const int BEYOND_ALL_DIMENSIONS = 4096;
    return random_key(wavefront->key, (uint32_t)(BEYOND_ALL_DIMENSIONS + step));
}

#endif
