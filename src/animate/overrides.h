/* What a simulation changes in a pose. The pose applies it as it places each node, so that whatever is
 * parented, constrained or skinned to a simulated node follows. */
#ifndef ANIMATE_OVERRIDES_H
#define ANIMATE_OVERRIDES_H

#include <stdint.h>

#include "base/error.h"
#include "math/affine.h"

typedef enum {
    OVERRIDE_LOCAL = 1,
    OVERRIDE_POSITION = 2,
    OVERRIDE_ROTATION = 4,
    OVERRIDE_TAIL = 8,
    OVERRIDE_BROKEN = 16 /* its pieces show in its place */
} OverrideFlag;

typedef struct {
    uint32_t flags;
    float weight;     /* of the next three against the keyed pose */
    Trs local;        /* in the parent's space */
    Vec3 position;    /* in the world */
    Quat rotation;    /* likewise; the node keeps its scale */
    Vec3 tail_offset; /* the bone then turns towards its tail plus this, in the world */
} NodeOverride;

typedef struct {
    const Vec3 *positions; /* in the world, for each vertex before subdivision; NULL until the cloth starts */
    const bool *is_pinned; /* likewise; such a vertex stays as it is keyed */
} ClothOverride;

typedef struct {
    const int32_t *slots; /* for each node: its place in `nodes`, or NONE */
    const NodeOverride *nodes;
    const ClothOverride *cloths; /* for each cloth; NULL leaves them as keyed, and does not subdivide them */
} PoseOverrides;

/* Gives the overrides at a frame, which stay good until the next call. Those of cloth come only if they are
 * wanted. */
typedef struct {
    const PoseOverrides *(*find)(void *context, double frame, bool wants_cloth, tw_error *error);
    void *context;
} PoseSimulator;

#endif
