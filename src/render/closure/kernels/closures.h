/* Turning shader nodes into lobes. */
#ifndef RENDER_CLOSURE_KERNELS_CLOSURES_H
#define RENDER_CLOSURE_KERNELS_CLOSURES_H

#include "render/closure/closure_record.h"
#include "render/closure/kernels/lobe_set.h"

typedef struct {
    CLOSURE_FIELDS(Float, Float3, Int);
} ClosureLanes;

/* Loads each lane's record. Where no lane has CLOSURE_HAS_MORE, it does not read the rest, and where none has
 * CLOSURE_HAS_INTERIOR, it leaves the interior's words unset. */
#define closure_load KERNEL(closure_load)
void closure_load(ClosureLanes *closure, const Rows *records);

/* Lanes may hold different kinds. Emission and transparency add nothing. */
#define closure_add_lobes KERNEL(closure_add_lobes)
void closure_add_lobes(LobeSet *set, const ClosureLanes *closure, Mask active);

#define principled_add_lobes KERNEL(principled_add_lobes)
void principled_add_lobes(LobeSet *set, const ClosureLanes *closure, Mask active);

#define principled_3_add_lobes KERNEL(principled_3_add_lobes)
void principled_3_add_lobes(LobeSet *set, const ClosureLanes *closure, Mask active);

#define principled_hair_add_lobes KERNEL(principled_hair_add_lobes)
void principled_hair_add_lobes(LobeSet *set, const ClosureLanes *closure, Mask active);

#define hair_add_lobes KERNEL(hair_add_lobes)
void hair_add_lobes(LobeSet *set, const ClosureLanes *closure, Mask active);

#define subsurface_add_lobes KERNEL(subsurface_add_lobes)
void subsurface_add_lobes(LobeSet *set, const ClosureLanes *closure, Mask active);

#define add_fibre KERNEL(add_fibre)
void add_fibre(LobeSet *set, const FibreInputs *inputs, Float weight, Mask active);

/* What differs between the shaders that scatter under the surface. The closure gives the albedo, the radius
 * and the method. */
typedef struct {
    Float3 color;
    Float3 normal;
    Float scale; /* of the radius */
    Float anisotropy;
    Float alpha;
    Float ior;
} SubsurfaceInputs;

/* Returns the part of the colour that spreads too little to be worth a walk. The caller adds it as diffuse.
 */
#define add_subsurface KERNEL(add_subsurface)
Float3 add_subsurface(LobeSet *set, const ClosureLanes *closure, const SubsurfaceInputs *inputs, Mask active);

/* The lanes of a principled shader that scatter under the surface. */
LANE_INLINE Mask closure_enters(const ClosureLanes *closure, Mask active)
{
    active &= has_bits(closure->kind, CLOSURE_HAS_INTERIOR);
    return any(active) ? active & greater(closure->subsurface, splat(1e-5f)) : active;
}

/* The share of a principled shader's emission that gets out through its sheen and its coat. */
#define principled_cover KERNEL(principled_cover)
Float3 principled_cover(const LobeSurface *surface, const ClosureLanes *closure, Mask active);

#endif
