/* Turning shader nodes into lobes. */
#ifndef RENDER_CLOSURE_KERNELS_CLOSURES_H
#define RENDER_CLOSURE_KERNELS_CLOSURES_H

#include "render/closure/closure_record.h"
#include "render/closure/kernels/lobe_set.h"

typedef struct {
    CLOSURE_FIELDS(Float, Float3, Int);
} ClosureLanes;

/* Loads each lane's record. Where no lane has CLOSURE_HAS_MORE, it does not read the rest. */
#define closure_load KERNEL(closure_load)
void closure_load(ClosureLanes *closure, const Rows *records);

/* Lanes may hold different kinds. Emission and transparency add nothing. */
#define closure_add_lobes KERNEL(closure_add_lobes)
void closure_add_lobes(LobeSet *set, const ClosureLanes *closure, Mask active);

#define principled_add_lobes KERNEL(principled_add_lobes)
void principled_add_lobes(LobeSet *set, const ClosureLanes *closure, Mask active);

#define principled_3_add_lobes KERNEL(principled_3_add_lobes)
void principled_3_add_lobes(LobeSet *set, const ClosureLanes *closure, Mask active);

/* The share of a principled shader's emission that gets out through its sheen and its coat. */
#define principled_cover KERNEL(principled_cover)
Float3 principled_cover(const LobeSurface *surface, const ClosureLanes *closure, Mask active);

#endif
